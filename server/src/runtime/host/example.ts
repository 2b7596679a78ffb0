/** Copies of the bundled examples, for a user who has no checkout. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { diagnose, InputError } from "../../base/diagnostic";
import { startOf } from "../../base/source";
import { FILE_RULES, Files } from "./files";
import { installed } from "./installed";

/** The folders of `examples`. The first five hold one circuit each. */
export const EXAMPLES = [
  ...["uart", "counter", "crc", "cpu", "filter"],
  ...["fabrics", "plan", "spatial", "studies", "cache", "nano"],
] as const;

/** How a JSON file names a file of another example. */
const BORROWED = /"\.\.\/(\w+\/([^"]+))"/g;

const read = (path: string): Buffer => readFileSync(installed("examples", path));

/** The example that holds a file of this name. */
export function exampleWith(file: string): string | undefined {
  return EXAMPLES.find((name) => readdirSync(installed("examples", name)).includes(file));
}

/** One example's files by their names, with those that it borrows beside them. */
function contentsOf(name: string): Map<string, Buffer> {
  const isProject = (file: string): number => Number(file.endsWith(".cya.json"));
  const own = readdirSync(installed("examples", name)).sort();
  const contents = new Map<string, Buffer>();
  const borrowed: string[] = name === "studies" ? ["uart/uart.blif"] : [];
  for (const file of own.sort((a, b) => isProject(b) - isProject(a))) {
    const bytes = read(join(name, file));
    const text = file.endsWith(".json") ? bytes.toString() : undefined;
    for (const [, path] of text?.matchAll(BORROWED) ?? []) borrowed.push(path);
    contents.set(file, text === undefined ? bytes : Buffer.from(text.replace(BORROWED, '"$2"')));
  }
  for (const path of borrowed) contents.set(basename(path), read(path));
  return contents;
}

/** The whole tree, where the manual's commands look for it. */
function wholeTree(): Map<string, Buffer> {
  const paths = readdirSync(installed("examples"), { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(installed("examples", path)).isFile())
    .sort();
  return new Map(paths.map((path) => [join("examples", path), read(path)]));
}

/** `name` is an example, or "all". Replaces nothing, and returns the paths of what it wrote. */
export function writeExample(
  folder: string,
  name: string,
): { project?: string; netlist: string; all: string[] } {
  const named = name === "all" ? wholeTree() : contentsOf(name);
  const contents = [...named].map(([file, bytes]) => [join(folder, file), bytes] as const);
  for (const [path, bytes] of contents) {
    if (existsSync(path) && !(statSync(path).isFile() && readFileSync(path).equals(bytes))) {
      const message = `${path} already exists. Choose an empty folder.`;
      throw new InputError([
        diagnose(FILE_RULES["cannot-write"], startOf({ path, text: "" }), message),
      ]);
    }
  }
  const files = new Files();
  for (const [path, bytes] of contents) {
    files.makeFolder(dirname(path));
    files.write(path, bytes);
  }
  const all = contents.map(([path]) => path);
  const project = name !== "all" && all[0].endsWith(".cya.json") ? all[0] : undefined;
  return { project, netlist: join(folder, `${name}.blif`), all };
}
