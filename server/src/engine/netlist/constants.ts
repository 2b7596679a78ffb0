/** Nets that never change. */
import { Memo } from "../../base/memo";
import { groupByKey, rowOf } from "../../base/rows";
import type { NetId, Netlist } from "./netlist";
import { outputAt } from "./truth-table";

/** A level that is constant, but that only a hard block knows. */
const UNKNOWN = -1;

interface CellFunction {
  readonly inputs: readonly NetId[];
  readonly outputs: readonly NetId[];
  /** Given constant inputs. Nothing if the outputs can still change. */
  levelAt(levels: readonly number[]): number | undefined;
}

const STEADY = new Memo<ReadonlySet<NetId>>();

/** As VPR infers them: the outputs of cells whose data comes from constants alone. */
export function constantNets(netlist: Netlist): ReadonlySet<NetId> {
  return inferred(netlist, () => true);
}

/** Of those, the ones that are right from the start: a latch may begin at the other level. */
export function steadyNets(netlist: Netlist): ReadonlySet<NetId> {
  return STEADY.get(netlist, "", () =>
    inferred(netlist, (initial, level) => initial > 1 || initial === level),
  );
}

function inferred(
  { netNames, luts, latches, hardBlocks }: Netlist,
  isLatchConstant: (initial: number, level: number) => boolean,
): Set<NetId> {
  const functions: CellFunction[] = [
    ...luts.map(({ inputs, output, table }) => ({
      inputs,
      outputs: [output],
      levelAt: (levels: readonly number[]) =>
        levels.includes(UNKNOWN)
          ? UNKNOWN
          : Number(
              outputAt(
                table,
                levels.reduceRight((row, level) => 2 * row + level, 0),
              ),
            ),
    })),
    ...latches.map(({ input, output, initial }) => ({
      inputs: [input],
      outputs: [output],
      levelAt: ([level]: readonly number[]) =>
        isLatchConstant(initial, level) ? level : undefined,
    })),
    ...hardBlocks.map(({ pins }) => ({
      inputs: pins.flatMap(({ net, isOutput }) => (isOutput ? [] : net)),
      outputs: pins.flatMap(({ net, isOutput }) => (isOutput ? net : [])),
      levelAt: (levels: readonly number[]) => (levels.length > 0 ? UNKNOWN : undefined),
    })),
  ];
  const owners = functions.flatMap(({ inputs }, at) => inputs.map(() => at));
  const readers = groupByKey(
    functions.flatMap(({ inputs }) => inputs),
    netNames.length,
  );
  const waiting = functions.map(({ inputs }) => inputs.length);
  const levels = new Map<NetId, number>();
  const settle = ({ inputs, outputs, levelAt }: CellFunction): void => {
    const level = levelAt(inputs.map((net) => levels.get(net) ?? UNKNOWN));
    if (level !== undefined) for (const net of outputs) levels.set(net, level);
  };
  functions.filter(({ inputs }) => inputs.length === 0).forEach(settle);
  for (const net of levels.keys())
    for (const pin of rowOf(readers, net))
      if (--waiting[owners[pin]] === 0) settle(functions[owners[pin]]);
  return new Set(levels.keys());
}
