import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

/** A layer may import the layers before it, never those after. See docs/architecture.md. */
const LAYERS = [
  "base",
  "protocol",
  "formats",
  "netlist",
  "fabric",
  "cad",
  "chip",
  "cya",
  "study",
  "picture",
  "pipeline",
  "sweep",
  "language",
  "lsp",
  "library",
  "cli",
];
const FIRST_LAYER_WITH_IO = LAYERS.indexOf("pipeline");

const forbid = (files, patterns) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns }] },
});

const layerRules = LAYERS.map((layer, rank) =>
  forbid(
    [`server/src/${layer}/**`],
    [
      {
        regex: `^(vscode$|(\\.\\./)+(${["client", "media", ...LAYERS.slice(rank + 1)].join("|")})/)`,
        message: `The ${layer} layer may import only the layers before it.`,
      },
      ...(rank < FIRST_LAYER_WITH_IO
        ? [
            {
              regex: "^(node:(fs|worker_threads|child_process)|vscode-language)",
              message: "Files, threads and the protocol belong to the outer layers.",
            },
          ]
        : []),
    ],
  ),
);

const protocolOnly = {
  regex: "server/src/(?!protocol/)",
  message: "The editor side shares only server/src/protocol with the server.",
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
