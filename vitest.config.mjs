import { defineConfig } from "vitest/config";

/** These replace modules, so they cannot share them with other test files. */
const MOCKING = ["test/runtime/host/windows.test.ts", "test/released/bitstreams.test.ts"];

/** These run many whole commands each, and together take as long as all unit tests. */
const END_TO_END = [
  "test/analyses/front-ends.test.ts",
  "test/analyses/nano.test.ts",
  "test/analyses/plan/spares.test.ts",
  "test/docs/commands.test.ts",
  "test/editor/lsp/plans.test.ts",
  "test/runtime/sweep/sweep.test.ts",
  "test/scripts.test.ts",
];

const project = (name, include, seconds, extra = {}) => ({
  extends: true,
  test: { name, include, testTimeout: seconds * 1000, hookTimeout: seconds * 1000, ...extra },
});

const fabricsAsText = {
  name: "built-in fabrics as text",
  transform: (text, id) =>
    /\.(arch|xml)$/.test(id) ? `export default ${JSON.stringify(text)};` : undefined,
};

/**
 * Vite calls a getter at each use of an import, which slows inner loops several times. Our source
 * has no cycles and assigns no export twice, so each can be read once. Lines keep their numbers.
 */
const importsAsConstants = {
  name: "imports as constants",
  enforce: "post",
  transform(text, id) {
    if (!id.includes("/server/src/")) return undefined;
    const code = text.replace(
      /^import \{([^}]+)\} from ("\.[^"]+");/gm,
      (_, names, from, at) =>
        `import * as $${at} from ${from}; const {${names.replaceAll(" as ", ": ")}} = $${at};`,
    );
    return { code, map: null };
  },
};

export default defineConfig({
  plugins: [fabricsAsText, importsAsConstants],
  test: {
    setupFiles: ["test/support/each-file.ts"],
    projects: [
      project("unit", ["test/**/*.test.ts"], 120, {
        exclude: ["test/{corpus,vscode}/**", ...MOCKING, ...END_TO_END],
        isolate: false,
      }),
      project("unit-mocked", MOCKING, 120),
      project("end-to-end", END_TO_END, 120, { isolate: false }),
      project("corpus", ["test/corpus/**/*.test.ts"], 600),
      project("editor", ["test/vscode/**/*.test.ts"], 300, { fileParallelism: false }),
    ],
  },
});
