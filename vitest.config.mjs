import { defineConfig } from "vitest/config";

const project = (name, include, seconds, extra = {}) => ({
  extends: true,
  test: { name, include, testTimeout: seconds * 1000, hookTimeout: seconds * 1000, ...extra },
});

export default defineConfig({
  plugins: [
    {
      name: "built-in fabrics as text",
      transform: (text, id) =>
        /\.(arch|xml)$/.test(id) ? `export default ${JSON.stringify(text)};` : undefined,
    },
  ],
  test: {
    projects: [
      project("unit", ["test/**/*.test.ts"], 120, { exclude: ["test/{corpus,vscode}/**"] }),
      project("corpus", ["test/corpus/**/*.test.ts"], 600),
      project("editor", ["test/vscode/**/*.test.ts"], 300, { fileParallelism: false }),
    ],
  },
});
