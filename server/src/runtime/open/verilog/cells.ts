/** The cells that Yosys has mapped a design to, in the shape that VTR's architectures take. */
import { HARD_PREFIX } from "./primitives";
import type { YosysBit, YosysModule } from "./yosys-json";

export interface MappedCell {
  /** `$lut`, a flip-flop of Yosys, or the model of a hard block. */
  readonly type: string;
  readonly inputs: Record<string, readonly YosysBit[]>;
  readonly outputs: Record<string, readonly YosysBit[]>;
  /** Of a LUT, from its last row to its first. */
  readonly table?: string;
  /** Where it comes from, as Yosys says it. */
  readonly src?: string;
}

export function mappedCells(module: YosysModule): MappedCell[] {
  const adders: MappedCell[] = [];
  const cells = Object.values(module.cells).flatMap(
    ({ type, parameters, attributes, connections, port_directions: directions }) => {
      if (type === "$scopeinfo") return [];
      const ports = (isOutput: boolean): Record<string, readonly YosysBit[]> =>
        Object.fromEntries(
          Object.entries(connections).filter(
            ([port]) => (directions?.[port] === "output") === isOutput,
          ),
        );
      const model = type.replace(HARD_PREFIX, "");
      const cell = {
        type: model,
        inputs: ports(false),
        outputs: ports(true),
        table: parameters?.LUT,
        src: attributes?.src,
      };
      if (type === `${HARD_PREFIX}adder`) adders.push(cell);
      else if (model !== type) narrow(cell);
      return cell;
    },
  );
  return [...cells, ...chainEnds(module, cells, adders)];
}

export function bitsOf(ports: MappedCell["inputs"]): YosysBit[] {
  return Object.values(ports).flat();
}

/** Drops the zeros that pad an operand or an address, so that a narrower mode of its block will do. */
function narrow({ type, inputs }: MappedCell): void {
  const used = (port: string): number =>
    Math.max(1, inputs[port].findLastIndex((bit) => bit !== "0") + 1);
  const addresses = Object.keys(inputs).filter((port) => port.startsWith("addr"));
  for (const ports of type === "multiply" ? [["a"], ["b"]] : [addresses]) {
    const width = Math.max(...ports.map(used));
    for (const port of ports) inputs[port] = inputs[port].slice(0, width);
  }
}

/**
 * A carry leads only from one adder to the next. Any other gets into a chain through an adder that
 * adds it to itself, and out of one through an adder that adds nothing to it.
 */
function chainEnds(
  module: YosysModule,
  cells: readonly MappedCell[],
  adders: readonly MappedCell[],
): MappedCell[] {
  const readers = readerCounts(module, cells);
  const carriesIn = new Set(adders.flatMap(({ inputs }) => inputs.cin ?? []));
  const links = new Set(
    adders
      .flatMap(({ outputs }) => outputs.cout ?? [])
      .filter((bit) => readers.get(bit) === 1 && carriesIn.has(bit)),
  );
  let unused = -1;
  return adders.flatMap(({ inputs, outputs, src }) => {
    const ends: MappedCell[] = [];
    const [carryIn = "0", carryOut] = [inputs.cin?.[0], outputs.cout?.[0]];
    if (!links.has(carryIn)) {
      inputs.cin = [unused--];
      ends.push({
        type: "adder",
        inputs: { a: [carryIn], b: [carryIn] },
        outputs: { cout: inputs.cin },
        src,
      });
    }
    if (readers.has(carryOut) && !links.has(carryOut)) {
      outputs.cout = [unused--];
      ends.push({
        type: "adder",
        inputs: { a: ["0"], b: ["0"], cin: outputs.cout },
        outputs: { sumout: [carryOut] },
        src,
      });
    }
    return ends;
  });
}

export function readerCounts(
  { ports }: YosysModule,
  cells: readonly MappedCell[],
): Map<YosysBit, number> {
  const counts = new Map<YosysBit, number>();
  const outputs = Object.values(ports).flatMap(({ direction, bits }) =>
    direction === "input" ? [] : bits,
  );
  for (const bit of [...outputs, ...cells.flatMap(({ inputs }) => bitsOf(inputs))])
    counts.set(bit, (counts.get(bit) ?? 0) + 1);
  return counts;
}
