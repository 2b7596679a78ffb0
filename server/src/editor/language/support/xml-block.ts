/** What a hover says of a `pb_type`. It reads the text as it is, errors and all. */
import { count } from "../../../base/wording";
import type { XmlElement } from "../../../formats/xml/element";
import { code } from "../markdown";

const MODES_LISTED = 6;

const nameOf = (element: XmlElement): string => element.text("name") ?? "";
const modesOf = (block: XmlElement): XmlElement[] =>
  block.find("mode") ? block.all("mode") : [block];

/** By model: the most primitives that any choice of modes gives. */
function capacityOf(block: XmlElement): Map<string, number> {
  const model = block.text("blif_model");
  if (model !== undefined) return new Map([[model.replace(/^\.subckt\s+/, ""), 1]]);
  const most = new Map<string, number>();
  for (const mode of modesOf(block)) {
    const held = new Map<string, number>();
    for (const child of mode.all("pb_type"))
      for (const [name, each] of capacityOf(child))
        held.set(name, (held.get(name) ?? 0) + each * (child.number("num_pb", 1) || 0));
    for (const [name, total] of held) most.set(name, Math.max(total, most.get(name) ?? 0));
  }
  return most;
}

function contentsOf(mode: XmlElement): string {
  const children = mode
    .all("pb_type")
    .map((child) => `${child.number("num_pb", 1) || 0} × ${code(nameOf(child))}`);
  return children.join(", ") || "only wiring";
}

export function describeBlock(block: XmlElement): string {
  const model = block.text("blif_model");
  const modes = block.all("mode");
  const copies = block.number("num_pb", 1);
  const heading = [
    `**${code(nameOf(block))}**`,
    model === undefined ? count(modes.length || 1, "mode") : `a primitive for ${code(model)}`,
    ...(copies > 1 ? [`${copies} of them`] : []),
  ];
  const ports = Object.entries({ input: "Inputs", output: "Outputs", clock: "Clocks" }).flatMap(
    ([tag, title]) => {
      const names = block
        .all(tag)
        .map((port) => code(`${nameOf(port)}[${port.text("num_pins") ?? 1}]`));
      return names.length > 0 ? `- ${title}: ${names.join(", ")}` : [];
    },
  );
  if (model !== undefined) return [heading.join(" · "), ports.join("\n")].join("\n\n");
  const contents = modesOf(block)
    .slice(0, MODES_LISTED)
    .map(
      (mode) => `- ${mode === block ? "Holds" : `Mode ${code(nameOf(mode))}`}: ${contentsOf(mode)}`,
    );
  if (modes.length > MODES_LISTED)
    contents.push(`- ${count(modes.length - MODES_LISTED, "more mode")}`);
  const capacity = Array.from(capacityOf(block), ([name, most]) => `${most} ${code(name)}`);
  return [
    heading.join(" · "),
    [...ports, ...contents].join("\n"),
    ...(capacity.length > 0 ? [`One holds at most ${capacity.join(", ")}.`] : []),
  ].join("\n\n");
}
