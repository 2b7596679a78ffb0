import { createConnection } from "vscode-languageserver/node";
import { serve } from "./server";

// The extension names its channel among the arguments; `cya lsp` passes `--stdio`.
serve(createConnection());
