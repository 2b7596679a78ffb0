/** Writes one of the bundled examples as a new project. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { diagnose, InputError } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { FILE_RULES, Files } from "./files";
import { installed } from "./installed";

export const EXAMPLES = ["counter", "uart", "crc", "cpu", "filter"] as const;

/** Replaces nothing. Returns the paths of what it wrote. */
export function writeExample(
  folder: string,
  name: (typeof EXAMPLES)[number],
): { project: string; netlist: string; all: string[] } {
  const read = (...parts: string[]): string =>
    readFileSync(installed("examples", ...parts), "utf8");
  const project = read(name, `${name}.cya.json`);
  const [, fabric = ""] = /"\.\.\/fabrics\/(.*)"/.exec(project) ?? [];
  const contents = new Map([
    [join(folder, `${name}.cya.json`), project.replace("../fabrics/", "")],
    [join(folder, `${name}.blif`), read(name, `${name}.blif`)],
    [join(folder, `${name}.v`), read(name, `${name}.v`)],
    ...(existsSync(installed("examples", name, `${name}.sdc`))
      ? [[join(folder, `${name}.sdc`), read(name, `${name}.sdc`)] as const]
      : []),
    [join(folder, fabric), read("fabrics", fabric)],
  ]);
  const all = [...contents.keys()];
  for (const path of all.filter(
    (path) => existsSync(path) && readFileSync(path, "utf8") !== contents.get(path),
  )) {
    throw new InputError([
      diagnose(
        FILE_RULES["cannot-write"],
        startOf({ path, text: "" }),
        `${path} already exists. Choose an empty folder.`,
      ),
    ]);
  }
  const files = new Files();
  files.makeFolder(folder);
  for (const [path, text] of contents) files.write(path, text);
  return { project: all[0], netlist: all[1], all };
}
