/** From a design back to its text. */
import {
  commands,
  Position,
  Range,
  Selection,
  type TextEditor,
  Uri,
  ViewColumn,
  window,
  workspace,
  WorkspaceEdit,
} from "vscode";
import type { TextPosition } from "../../server/src/protocol/messages";
import type { ChipChoice } from "../../server/src/protocol/scene";
import type { Server } from "./server";
import { exists, sibling } from "./webview";

const positionOf = ({ line, character }: TextPosition): Position => new Position(line, character);

export function editorOf(uri: Uri): TextEditor | undefined {
  return window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri.toString(),
  );
}

const layout = async (): Promise<string> =>
  JSON.stringify(await commands.executeCommand("vscode.getEditorLayout"));

/** Without taking the focus, and so that a maximised viewer stays so. */
async function showBeside(uri: Uri): Promise<TextEditor> {
  const shown = editorOf(uri);
  if (shown) return shown;
  const before = await layout();
  const editor = await window.showTextDocument(uri, {
    viewColumn: ViewColumn.One,
    preserveFocus: true,
  });
  // Showing a text restores the split, and nothing else tells that a group was maximised.
  if ((await layout()) !== before)
    await commands.executeCommand("workbench.action.toggleMaximizeEditorGroup");
  return editor;
}

export async function revealNet(server: Server, design: Uri, net: string): Promise<void> {
  const place = await server.request("cya/locateNet", { uri: design.toString(), net });
  if (!place) return;
  const editor = await showBeside(Uri.parse(place.uri));
  const position = positionOf(place.position);
  editor.selection = new Selection(position, position);
  editor.revealRange(editor.selection);
}

/** Writes a chip to a new defect map beside its design. Without a number, the chip is a perfect one. */
export async function createDefectMap(
  server: Server,
  design: Uri,
  choice: ChipChoice,
): Promise<Uri> {
  const text = await server.request("cya/defectMap", { uri: design.toString(), ...choice });
  for (let copy = 1; ; copy++) {
    const uri = sibling(
      design,
      `${choice.chip === undefined ? "" : `-chip${choice.chip}`}${copy > 1 ? `-${copy}` : ""}.defects`,
    );
    if (await exists(uri)) continue;
    await workspace.fs.writeFile(uri, Buffer.from(text));
    return uri;
  }
}

/** An ordinary edit of the open document, so that it can be undone. */
export async function toggleDefect(
  server: Server,
  design: Uri,
  map: Uri,
  resource: string,
): Promise<void> {
  await showBeside(map);
  const edit = new WorkspaceEdit();
  for (const { start, end, newText } of await server.request("cya/toggleDefect", {
    uri: design.toString(),
    defectsUri: map.toString(),
    resource,
  })) {
    edit.replace(map, new Range(positionOf(start), positionOf(end)), newText);
  }
  await workspace.applyEdit(edit);
}
