import { dirname, join, relative } from "node:path";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** A folder may import those before it, never those after. See docs/architecture.md. */
const LAYERS = [
  "base",
  "protocol",
  "formats",
  ...within("engine", "netlist device fabric cad chip cya measure plan memory nano"),
  "picture",
  "analyses",
  ...within("runtime", "host open reports build load run check live sweep"),
  ...within("editor", "language lsp"),
  "library",
  "cli",
];
const FIRST_LAYER_WITH_IO = LAYERS.indexOf("runtime/host");

function within(parent, folders) {
  return folders.split(" ").map((folder) => `${parent}/${folder}`);
}

function rankOf(path) {
  const inSource = relative(join(import.meta.dirname, "server/src"), path).replaceAll("\\", "/");
  return LAYERS.findIndex((layer) => inSource.startsWith(`${layer}/`));
}

/** Patterns will not do here: `../memory/x` may mean a format, an engine or an analysis. */
const layers = {
  create({ filename, report }) {
    const own = rankOf(filename);
    const check = ({ source }) => {
      if (!source?.value?.startsWith(".") || !/\/[^./]+$/.test(source.value)) return;
      const target = rankOf(join(dirname(filename), source.value));
      if (target < 0 || target > own)
        report({ node: source, message: `${LAYERS[own]} may import only the layers before it.` });
    };
    if (own < 0) return { Program: (node) => report({ node, message: "This is in no layer." }) };
    return { ImportDeclaration: check, ImportExpression: check, ExportNamedDeclaration: check };
  },
};

const forbid = (files, patterns) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const noEditor = { regex: "^vscode$", message: "Only the client runs in the editor." };
const pureLayers = LAYERS.slice(0, FIRST_LAYER_WITH_IO).map((layer) => `server/src/${layer}/**`);

const layerRules = [
  {
    files: ["server/src/**"],
    plugins: { cya: { rules: { layers } } },
    rules: { "cya/layers": "error" },
  },
  forbid(["server/src/**"], [noEditor]),
  forbid(pureLayers, [
    noEditor,
    {
      regex: "^(node:(fs|worker_threads|child_process|timers)|vscode-language)",
      message: "Files, threads, timers and the protocol belong to the outer layers.",
    },
  ]),
  { files: pureLayers, rules: { "no-restricted-globals": ["error", "performance", "Date"] } },
];

const protocolOnly = {
  regex: "server/src/(?!protocol/|formats/file-kinds)",
  message: "The editor side shares only messages and the kinds of file with the server.",
};

const pictureOnly = {
  regex: "server/src/(?!protocol/|picture/|base/wording|formats/resource-name)",
  message: "A page shares only messages, pictures and names with the server.",
};

export default defineConfig(
  { ignores: ["dist"] },
  js.configs.recommended,
  tseslint.configs.strict,
  { rules: { "no-undef": "off", eqeqeq: "error" } },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["{server,client,media,bench}/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layerRules,
  forbid(["client/**"], [protocolOnly]),
  forbid(["media/**"], [pictureOnly, { regex: "^(vscode$|node:)", message: "Runs in a page." }]),
);
