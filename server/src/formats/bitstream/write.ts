import { rowOf } from "../../base/rows";
import { type Site, siteName } from "../resource-name";
import type { BitstreamDocument, Name, StoredCell } from "./document";
import { formLine } from "./forms";
import { Checksum, quote } from "./words";

const spell = ({ text }: Name): string => quote(text);

export function writeBitstreamText(document: BitstreamDocument): string {
  const lines: string[] = [];
  const checksum = new Checksum();
  const add = (indent: string, line: string): void => {
    checksum.add(line);
    lines.push(indent + line);
  };
  const { grid, tracks } = document;

  add("", `cya-bitstream ${document.format}`);
  add("", `design ${spell(document.design)}`);
  add("", `grid ${grid.width} ${grid.height}`);
  add("", `tracks ${[tracks.base, tracks.reserved, tracks.min ?? []].flat().join(" ")}`);
  add("", `alternatives ${document.limit}`);
  add(
    "",
    `${document.isImported ? "imported" : "fabric"} ${spell(document.fabric)} ${document.fingerprint.text}`,
  );
  for (const line of document.fabricText.trimEnd().split(/\r\n?|\n/)) {
    checksum.addFabricLine(line);
    lines.push(`| ${line}`.trimEnd());
  }
  for (const piece of document.channels?.match(/\S+/g) ?? []) add("", `channels ${piece}`);
  for (const line of document.sdc?.split(/\r\n?|\n/) ?? []) add("", `sdc ${JSON.stringify(line)}`);

  lines.push("");
  for (const { pin, name } of document.inputs) add("", `input ${siteName(pin)} ${spell(name)}`);
  for (const { pin, name, net } of document.outputs)
    add("", `output ${siteName(pin)} ${spell(name)} ${spell(net)}`);
  lines.push("");
  for (const cell of document.cells) {
    add("", cellLine(cell, siteName));
    if ("table" in cell && cell.pins?.length) add("  ", `pins ${cell.pins.join(" ")}`);
  }
  for (const { type, place, cells, wires } of document.blocks) {
    add("", `block ${spell(type)} ${place.x} ${place.y} ${place.slot}`);
    for (const cell of cells) add("  ", cellLine(cell, String));
    for (const { net, start, edges } of wires)
      add("  ", [net ? `wire ${spell(net)}` : "clock", start, ...edges].join(" "));
  }
  for (const form of document.forms) add("", formLine(form));

  const names = new Map<Site, string>();
  const cachedName = (site: Site): string => {
    let name = names.get(site);
    if (!name) names.set(site, (name = siteName(site)));
    return name;
  };
  lines.push("");
  for (const { name, sinks, moves } of document.nets) {
    add("", `net ${spell(name)}`);
    if (moves.length > 0) add("  ", `moves ${moves.map(siteName).join(" ")}`);
    for (const sink of sinks) {
      add("  ", `test ${spell(sink.name)} ${(sink.budgetFemtoseconds / 1000).toFixed(3)}`);
      for (let path = 0; path < sink.pathCount; path++) {
        const sites = Array.from(rowOf(document.paths, sink.firstPath + path), cachedName);
        add("    ", `${path === 0 ? "base" : "alt"} ${sites.join(" ")}`);
      }
    }
  }
  lines.push("", `checksum ${checksum.digest()}`, "");
  return lines.join("\n");
}

function cellLine(cell: StoredCell, nameOfSite: (site: number) => string): string {
  if ("model" in cell) {
    const pins = cell.pins.map(
      ({ port, net, isOutput }) => `${isOutput ? "out" : "in"} ${quote(port)} ${spell(net)}`,
    );
    return [
      `cell ${cell.site} ${cell.lane} ${quote(cell.model)} ${spell(cell.name)}`,
      ...pins,
    ].join(" ");
  }
  const head = `${nameOfSite(cell.site)} ${spell(cell.output)}`;
  if ("table" in cell)
    return [`lut ${head}`, cell.table.toString(16), ...cell.inputs.map(spell)].join(" ");
  const clock = cell.clock ? ` ${spell(cell.clock)}` : "";
  return `latch ${head} ${spell(cell.input)} ${cell.initial} ${cell.edge}${clock}`;
}
