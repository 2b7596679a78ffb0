// Writes the library's type declarations, and those that they import.
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";

const all = mkdtempSync(join(tmpdir(), "cya-types-"));
try {
  const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly"];
  const tsc = ["node_modules/typescript/bin/tsc", ...flags, "--rootDir", ".", "--outDir", all];
  execFileSync(process.execPath, tsc, { stdio: "inherit" });
  const names = new Set(["library/library.entry"]);
  for (const name of names) {
    const file = join(all, "server/src", `${name}.d.ts`);
    cpSync(file, `dist/types/${name}.d.ts`);
    for (const [, target] of readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)) {
      if (!target.startsWith("."))
        throw new Error(`${name}.ts would make users install ${target}.`);
      names.add(posix.join(posix.dirname(name), target));
    }
  }
} finally {
  rmSync(all, { recursive: true });
}
