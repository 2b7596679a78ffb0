import { Uri, type Webview, window, workspace } from "vscode";
import { stemOf } from "../../server/src/formats/file-kinds";

/**
 * Fills a webview with one of our pages. It may run our script and load our style sheet, and nothing else.
 * The plot library sets its fonts in attributes.
 */
export function loadPage(webview: Webview, extension: Uri, name: "viewer" | "analysis"): void {
  const folder = Uri.joinPath(extension, "dist");
  const asset = (type: string): Uri =>
    webview.asWebviewUri(Uri.joinPath(folder, `${name}.${type}`));
  const nonce = crypto.randomUUID();
  webview.options = { enableScripts: true, localResourceRoots: [folder] };
  webview.html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${webview.cspSource}; style-src-attr 'unsafe-inline'; script-src 'nonce-${nonce}'">
<link rel="stylesheet" href="${asset("css")}">
</head>
<body><script nonce="${nonce}" src="${asset("js")}"></script></body>
</html>`;
}

export function fileName(uri: Uri): string {
  return uri.path.slice(uri.path.lastIndexOf("/") + 1);
}

/** A file in the same folder, with the same name up to its extension. */
export function sibling(uri: Uri, ending: string): Uri {
  return Uri.joinPath(uri, "..", stemOf(uri.path) + ending);
}

export async function exists(uri: Uri): Promise<boolean> {
  return workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** Asks where, and suggests a place beside `near`. */
export async function savePicture(
  near: Uri | undefined,
  format: "svg" | "png",
  data: string,
): Promise<void> {
  const target = await window.showSaveDialog({ defaultUri: near && sibling(near, `.${format}`) });
  if (target)
    await workspace.fs.writeFile(target, Buffer.from(data, format === "png" ? "base64" : "utf8"));
}
