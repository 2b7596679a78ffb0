// Writes the library's type declarations. They reach no further than the reports.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import ts from "typescript";

for (const name of ["library/library.entry", "protocol/reports"]) {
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
}
