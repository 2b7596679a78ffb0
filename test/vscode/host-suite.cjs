// Runs inside the extension host.
const assert = require("node:assert/strict");
const { setTimeout } = require("node:timers/promises");
const { commands, extensions, languages, Position, Uri, window, workspace } = require("vscode");

exports.run = async () => {
  const extension = extensions.all.find(
    ({ packageJSON }) => packageJSON.name === "cya-fabric-inspector",
  );
  const uri = Uri.joinPath(workspace.workspaceFolders[0].uri, "counter", "counter.blif");
  const editor = await window.showTextDocument(uri);
  await extension.activate();
  assert.equal(editor.document.languageId, "blif");
  const registered = await commands.getCommands();
  for (const { command } of extension.packageJSON.contributes.commands)
    assert.ok(registered.includes(command), command);

  const load = () =>
    commands.executeCommand("cya.simulateLoad", { uri: uri.toString(), chip: 0, rate: 0 });
  assert.equal((await load()).loaded, true);
  await commands.executeCommand("cya.restartServer");
  assert.equal((await load()).loaded, true);

  await editor.edit((edit) => edit.insert(new Position(3, 0), "stray words\n"));
  while (languages.getDiagnostics(uri).length === 0) await setTimeout(100);
  const { code } = languages.getDiagnostics(uri)[0];
  assert.equal(code.value, "blif-syntax");
  assert.match(`${await workspace.fs.readFile(code.target)}`, /blif-syntax/);
  await commands.executeCommand("workbench.action.files.revert");
  // A host that dies also exits with 0, so the runner waits for this.
  console.log("SUITE PASSED");
};
