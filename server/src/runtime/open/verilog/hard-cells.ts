/** The primitives that an architecture has besides LUTs and flip-flops. */
import type { Source } from "../../../base/source";
import { isXml } from "../../../engine/fabric/read-architecture";
import { Findings } from "../../../formats/findings";
import type { XmlElement } from "../../../formats/xml/element";
import { parseXml } from "../../../formats/xml/parse";

export interface HardPort {
  readonly kind: "input" | "output" | "clock";
  readonly width: number;
}

/** By model and then by port. A model has the widths of its primitive with the most pins of address or operand. */
export type HardCells = ReadonlyMap<string, ReadonlyMap<string, HardPort>>;

/** Only such names are ever written into a script. */
const IDENTIFIER = /^[A-Za-z_]\w*$/;
const WIDEST_PORT = 4096;

export function hardCellsOf(fabric: Source): HardCells {
  const root = isXml(fabric) ? parseXml(new Findings(fabric)) : undefined;
  const cells = new Map<string, Map<string, HardPort>>();
  const reach = (ports: ReadonlyMap<string, HardPort>): number =>
    ports.get("addr")?.width ??
    ports.get("addr1")?.width ??
    [...ports.values()].reduce((pins, { width }) => pins + width, 0);
  const visit = (block: XmlElement): void => {
    const model = /^\.subckt\s+(\S+)$/.exec(block.text("blif_model") ?? "")?.[1];
    if (model && IDENTIFIER.test(model)) {
      const [ports, known] = [portsOf(block), cells.get(model)];
      if (!known || reach(ports) > reach(known)) cells.set(model, ports);
    }
    for (const child of block.all("pb_type", "mode"))
      if (child.text("disable_packing") !== "true") visit(child);
  };
  for (const list of root?.all("complexblocklist") ?? []) visit(list);
  return cells;
}

function portsOf(primitive: XmlElement): Map<string, HardPort> {
  return new Map(
    primitive.all("input", "output", "clock").flatMap((port) => {
      const [name, width] = [port.text("name") ?? "", port.number("num_pins")];
      const isSound =
        IDENTIFIER.test(name) && Number.isInteger(width) && width >= 1 && width <= WIDEST_PORT;
      return isSound ? [[name, { kind: port.tag as HardPort["kind"], width }] as const] : [];
    }),
  );
}
