/** A logic cell as a small circuit, the faults that it can have, and what it does with them. */
import { range } from "../../../base/arrays";
import { type Bit, BITS, type LutPart } from "../../../formats/resource-name";
import { damagedTable } from "../../chip/lut-damage";
import { outputAt } from "../../netlist/truth-table";

/** What a fault leaves of the cell. */
export interface DegradedMode {
  readonly restriction: string;
  /** How a defect map says so, for our own element. Absent if no design could notice. */
  readonly defect?: "lut" | Omit<LutPart, "site">;
}

type Gate =
  /** The tester drives it in each cycle, or the configuration does for a whole phase. */
  | { readonly kind: "input" }
  | { readonly kind: "wire"; readonly from: string }
  | { readonly kind: "mux"; readonly select: string; readonly from: readonly [string, string] }
  | { readonly kind: "flipFlop"; readonly from: string }
  | {
      readonly kind: "lut";
      readonly address: readonly string[];
      readonly shiftIn: string;
      readonly enable: string;
      whenCellStuck(cell: number, level: Bit): DegradedMode;
    };

/** A gate, and the wire that it drives. Without `whenStuck` that wire is outside the fault model. */
export type CellWire = Gate & { readonly name: string; whenStuck?(level: Bit): DegradedMode };

export interface LogicCell {
  /** Each after those that it reads. */
  readonly wires: readonly CellWire[];
  readonly outputs: readonly string[];
}

/** A wire that is stuck, a part of a LUT, or a flip-flop that misses one transition. */
export type CellFault = { readonly wire: string } & (
  | { readonly level: Bit }
  | { readonly part: LutPart }
  | { readonly stored: Bit; readonly written: Bit }
);

export type ModelledFault = CellFault & { readonly name: string; readonly mode: DegradedMode };

export type Levels = Readonly<Record<string, number>>;

/** What runs between two configurations. */
export interface TestPhase {
  /** By LUT. */
  readonly tables: Readonly<Record<string, bigint>>;
  readonly settings: Levels;
  /** The LUTs are shift registers. */
  readonly shifts?: true;
  /** It is left out once a fault has shown, to save the reconfiguration. */
  readonly isOnlyIfSound?: true;
  /** The outputs that come from a flip-flop. Before its first clock, the tester does not read them. */
  readonly registered: readonly string[];
  /** By cycle. An input that is not named is low. */
  readonly vectors: readonly Levels[];
}

/** By cycle: bit o is output o, just before the clock's edge. */
export type Responses = Uint8Array;

/** Section II of Tzilis et al. (2010). All the faults of one memory cell are merged into two. */
export function faultsOf({ wires }: LogicCell): ModelledFault[] {
  return wires.flatMap((gate): ModelledFault[] => {
    const { name: wire, whenStuck } = gate;
    if (!whenStuck) return [];
    const stuck = BITS.map((level) => ({
      wire,
      level,
      name: `${wire}=${level}`,
      mode: whenStuck(level),
    }));
    if (gate.kind === "flipFlop") {
      const missed = (stored: Bit, written: Bit): ModelledFault => ({
        ...{ wire, stored, written },
        name: `${wire} ${stored}>${written}`,
        mode: whenStuck(written),
      });
      return [
        ...BITS.flatMap((stored) => BITS.map((written) => missed(stored, written))),
        ...stuck,
      ];
    }
    if (gate.kind !== "lut") return stuck;
    const cells = range(0, 2 ** gate.address.length).flatMap((index) =>
      BITS.map((stuckAt) => ({
        wire,
        part: { kind: "lut-cell" as const, site: 0, index, stuckAt },
        name: `${wire}.cell${index}=${stuckAt}`,
        mode: gate.whenCellStuck(index, stuckAt),
      })),
    );
    return [...cells, ...stuck];
  });
}

export function simulateCell(
  { wires, outputs }: LogicCell,
  faults: readonly CellFault[],
  { tables, settings, shifts, registered, vectors }: TestPhase,
): Responses {
  const stuck = new Map(
    faults.flatMap((fault) => ("level" in fault ? [[fault.wire, fault.level]] : [])),
  );
  const levels = new Map<string, number>();
  const levelOf = (wire: string): number => levels.get(wire) ?? 0;
  const elements = wires.map((gate) => {
    const own = faults.filter(({ wire }) => wire === gate.name);
    if (gate.kind === "lut") return lutOf(gate, own, tables[gate.name], levelOf, shifts);
    return gate.kind === "flipFlop" ? flipFlopOf(gate.from, own, levelOf) : undefined;
  });

  return Uint8Array.from(vectors, (vector, cycle) => {
    wires.forEach((gate, at) => {
      const driven =
        gate.kind === "input"
          ? (vector[gate.name] ?? settings[gate.name])
          : gate.kind === "wire"
            ? levelOf(gate.from)
            : gate.kind === "mux"
              ? levelOf(gate.from[levelOf(gate.select)])
              : elements[at]?.read();
      levels.set(gate.name, stuck.get(gate.name) ?? driven ?? 0);
    });
    for (const element of elements) element?.clock();
    const read = (output: string): number =>
      cycle === 0 && registered.includes(output) ? 0 : levelOf(output);
    return outputs.reduce((word, output, bit) => word | (read(output) << bit), 0);
  });
}

interface StorageElement {
  read(): number;
  clock(): void;
}

function flipFlopOf(
  from: string,
  faults: readonly CellFault[],
  levelOf: (wire: string) => number,
): StorageElement {
  let state = 0;
  return {
    read: () => state,
    clock() {
      const written = levelOf(from);
      const isMissed = faults.some(
        (fault) => "stored" in fault && fault.stored === state && fault.written === written,
      );
      state = isMissed ? 1 - written : written;
    },
  };
}

/** In a shift register, a stuck cell also passes its level on. */
function lutOf(
  { address, shiftIn, enable }: Extract<Gate, { kind: "lut" }>,
  faults: readonly CellFault[],
  table: bigint,
  levelOf: (wire: string) => number,
  shifts = false,
): StorageElement {
  const parts = faults.flatMap((fault) => ("part" in fault ? fault.part : []));
  const stuckCells = parts.filter(({ kind }) => kind === "lut-cell");
  const lutSize = address.length;
  let visible = damagedTable(table, lutSize, parts);
  return {
    read: () =>
      Number(
        outputAt(
          visible,
          address.reduce((cell, line, bit) => cell | (levelOf(line) << bit), 0),
        ),
      ),
    clock() {
      if (!shifts || !levelOf(enable)) return;
      const held = damagedTable(table, lutSize, stuckCells);
      table = BigInt.asUintN(2 ** lutSize, (held << 1n) | BigInt(levelOf(shiftIn)));
      visible = damagedTable(table, lutSize, parts);
    },
  };
}
