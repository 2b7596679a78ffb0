// Windows, simulated: its paths, and the errors that its virus scanners cause.
import { mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { afterEach, describe, expect, test, vi } from "vitest";
import { Workspace } from "../../../server/src/editor/language/workspace";
import { Files } from "../../../server/src/runtime/host/files";
import { replaceFile } from "../../../server/src/runtime/host/replace-file";
import { openDesign } from "../../../server/src/runtime/open/design-input";
import { example, fabricText } from "../../support/designs";

vi.mock("node:path", async (load) => ({ ...(await load()).win32 }));
vi.mock("node:fs", async (load) => {
  const real = await load();
  return { ...real, renameSync: vi.fn(real.renameSync) };
});
vi.mock("../../../server/src/runtime/live/live-design", () => ({
  LiveDesign: class {
    edits = [];
    constructor(path) {
      Object.assign(this, { path, files: [path, "C:/Work/Fabrics/a.arch"] });
    }
    fileChanged = (path) => this.edits.push(path);
    invalidate() {}
    update() {}
    dispose() {}
  },
}));

describe("paths", () => {
  const project = {
    path: "c:\\work\\a.cya.json",
    text: '{ "netlist": "C:/Work/A.blif", "arch": "C:/Work/Fabrics/a.arch" }',
  };
  const netlist = { path: "c:\\work\\a.blif", text: example("counter") };
  const fabric = { path: "c:\\work\\fabrics\\a.arch", text: fabricText("k4-n4-full") };

  test("a project finds the unsaved text of files that it spells in another way", () => {
    const { value, diagnostics } = openDesign(
      project.path,
      {},
      new Files([project, netlist, fabric]),
    );
    expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    expect([value.read.source.path, value.fabric.path]).toEqual([netlist.path, fabric.path]);
  });

  test("those files belong to its design, and an edit of one reaches it", () => {
    const workspace = new Workspace({ changed() {}, closed() {}, crashed() {} });
    workspace.update({ source: project, kind: "project" });
    workspace.update({ source: netlist, kind: "netlist" });
    workspace.update({ source: fabric, kind: "architecture" });
    expect([...workspace.designs.keys()]).toEqual([project.path]);
    expect(workspace.designOf("C:/Work/A.blif").edits).toContain(fabric.path);
    workspace.dispose();
  });

  test("two spellings of one output are refused", () => {
    expect(() => new Files().planOutputs("C:/x/a.svg", "c:\\X\\a.svg")).toThrow("same name");
  });
});

describe("a rename", () => {
  let folder;
  const failing = (platform, ...codes) => {
    folder = mkdtempSync(`${tmpdir()}/cya-windows-`);
    writeFileSync(`${folder}/a`, "old");
    vi.spyOn(process, "platform", "get").mockReturnValue(platform);
    vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
    for (const code of codes)
      renameSync.mockImplementationOnce(() => {
        throw Object.assign(new Error(code), { code });
      });
    return () => replaceFile(`${folder}/a`, "new");
  };
  const left = () => readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`, "utf8"));
  afterEach(() => {
    vi.restoreAllMocks();
    renameSync.mockReset();
    rmSync(folder, { recursive: true });
  });

  test("that a scanner holds up is tried again", () => {
    failing("win32", "EPERM", "EBUSY", "EACCES")();
    expect(left()).toEqual(["new"]);
  });

  test.each([
    ["win32", Array(50).fill("EPERM")],
    ["win32", ["ENOSPC"]],
    ["linux", ["EPERM"]],
  ])("on %s that cannot succeed fails, and leaves the old file alone", (platform, codes) => {
    expect(failing(platform, ...codes)).toThrow(codes[0]);
    expect(left()).toEqual(["old"]);
  });
});
