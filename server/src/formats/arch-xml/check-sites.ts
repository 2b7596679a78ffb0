/** Holds the ports of each tile against those of the blocks that may be placed in it. */
import { count } from "../../base/wording";
import { ARCH_RULES } from "../arch/rules";
import { quoted } from "../suggest";
import type { XmlElement } from "../xml/element";
import { named, outermostBlocks, portsOf } from "./blocks";
import type { HeldFindings } from "./held-findings";
import { pinsIn, type Symbols } from "./symbols";

const RULE = ARCH_RULES["arch-bad-value"];

const nameOf = (element: XmlElement): string => quoted(element.text("name") ?? "");

/** VTR 7 wrote "true" and "false". */
function equivalence(port: XmlElement): string {
  const written = port.text("equivalent") ?? "none";
  return written === "true" ? "full" : written === "false" ? "none" : written;
}

export function checkSites(
  root: XmlElement,
  elements: Iterable<XmlElement>,
  symbols: Symbols,
  findings: HeldFindings,
): void {
  for (const site of elements) {
    if (site.tag !== "site") continue;
    const slot = site.closest("sub_tile", "tile");
    const block = named(outermostBlocks(root), site.text("pb_type"));
    if (!slot || !block) continue;
    if (site.children.length > 0) checkTies(site, block, symbols, findings);
    else checkInOrder(slot, block, findings);
  }
}

/** Without ties, the nth port of the tile is the nth of the block, whatever their names. */
function checkInOrder(slot: XmlElement, block: XmlElement, findings: HeldFindings): void {
  for (const tag of ["input", "output", "clock"]) {
    const [outer, inner] = [slot.all(tag), block.all(tag)];
    if (outer.length === inner.length) {
      outer.forEach((port, rank) => checkPair(port, inner[rank], block, findings));
      continue;
    }
    const [more, fewer, lacking] =
      outer.length > inner.length
        ? [outer, inner, `block ${nameOf(block)}`]
        : [inner, outer, `tile ${nameOf(slot)}`];
    const odd = more.find((port) => !named(fewer, port.text("name"))) ?? more[fewer.length];
    findings.add(RULE, odd.at("name"), `The ${lacking} has no <${tag}> to match ${nameOf(odd)}.`);
  }
}

function checkTies(
  site: XmlElement,
  block: XmlElement,
  symbols: Symbols,
  findings: HeldFindings,
): void {
  const tied = new Set<XmlElement>();
  for (const tie of site.children) {
    const [from, to] = ["from", "to"].map((end) => pinsIn(symbols, tie, end).at(0));
    if (!from || !to) continue;
    if (from.width !== to.width)
      findings.add(RULE, tie.name, `This ties ${count(from.width, "pin")} to ${to.width}.`);
    else if (!tied.has(to.port)) checkPair(from.port, to.port, block, findings);
    tied.add(to.port);
  }
  // A tile and its block may share their names, and a name then resolves to the tile's port.
  const tiedNames = new Set([...tied].map((port) => port.text("name")));
  for (const port of portsOf(block)) {
    if (tiedNames.has(port.text("name"))) continue;
    findings.add(RULE, site.name, `No <direct> ties the port ${nameOf(port)} to the tile.`);
  }
}

function checkPair(
  outer: XmlElement,
  inner: XmlElement,
  block: XmlElement,
  findings: HeldFindings,
): void {
  const differ = (attribute: string, here: string, there: string): void => {
    const message = `The tile's port ${nameOf(outer)} ${here}, but ${nameOf(inner)} of the block ${nameOf(block)} ${there}.`;
    const span = inner.at(attribute);
    const related = [{ source: findings.source, span, message: "The block's port." }];
    findings.add(RULE, outer.at(attribute), message, { related });
  };
  const [pins, innerPins] = [outer.number("num_pins"), inner.number("num_pins")];
  if (outer.tag !== inner.tag) differ("name", `is <${outer.tag}>`, `is <${inner.tag}>`);
  else if (pins !== innerPins) differ("num_pins", `has ${count(pins, "pin")}`, `has ${innerPins}`);
  else if (equivalence(outer) !== equivalence(inner))
    differ("equivalent", `has equivalent="${equivalence(outer)}"`, `has "${equivalence(inner)}"`);
}
