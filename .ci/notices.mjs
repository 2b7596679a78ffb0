// Gathers the licences of the packages that are bundled into the product.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
  if (!license && texts.length === 0) throw new Error(`${name} is bundled, but has no licence.`);
  const text = texts.join("\n\n") || `Its package holds no licence text, and names ${license}.`;
  return { title: `${name} ${version} (${license ?? "see below"})`, text };
}

/** `inputs` are the paths of all bundled files. Packages with the same text share one entry. */
export function writeNotices(path, inputs) {
  const folders = inputs.flatMap(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
  );
  const titlesByText = new Map();
  for (const { title, text } of [...new Set(folders)].sort().map(noticeOf))
    titlesByText.set(text, new Set(titlesByText.get(text)).add(title));
  const entries = [...titlesByText].map(
    ([text, titles]) => `${[...titles].join("\n")}\n\n${text}\n`,
  );
  const opening = "CYA Fabric Inspector bundles the packages below, each under its own licence.\n";
  writeFileSync(path, [opening, ...entries].join(`\n${"-".repeat(80)}\n\n`));
}
