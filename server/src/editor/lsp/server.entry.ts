import { createConnection } from "vscode-languageserver/node";
import { favourQuickWarmUp } from "../../runtime/host/warm-up";
import { serve } from "./server";

favourQuickWarmUp();
// The extension names its channel among the arguments; `cya lsp` passes `--stdio`.
serve(createConnection());
