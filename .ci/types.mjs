// Writes the library's type declarations, and those that they import.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, posix } from "node:path";
import ts from "typescript";

const names = new Set(["library/library.entry"]);
for (const name of names) {
  const { outputText, diagnostics } = ts.transpileDeclaration(
    readFileSync(`server/src/${name}.ts`, "utf8"),
    { compilerOptions: { target: "es2023" } },
  );
  if (diagnostics.length > 0)
    throw new Error(
      `${name}.ts: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, "\n")}`,
    );
  const target = `dist/types/${name}.d.ts`;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, outputText);
  for (const { fileName } of ts.preProcessFile(outputText).importedFiles)
    names.add(posix.join(posix.dirname(name), fileName));
}
