/** What a grid uses, recounted from its crosspoints. */
import { largest } from "../../../base/arrays";
import { isDiode, type NanoGrid } from "../../../formats/nano/grid";
import {
  type BlockPlace,
  blockName,
  COLUMN,
  type NanoWire,
  placeOfWire,
  ROW,
} from "../../../formats/nano/wires";
import type { GridCounts } from "../../../protocol/nano-reports";

export interface NanoblockUsage extends BlockPlace {
  /** By axis. */
  readonly wires: [number, number];
  diodes: number;
  /** Some wire here joins several diodes, or is a latch's. */
  hasLogic: boolean;
  readonly pads: string[];
}

export function wiresOfGrid({
  inputs,
  outputs,
  latches,
  constants,
  crosspoints,
}: NanoGrid): Set<NanoWire> {
  const named = [
    ...[...inputs, ...latches].flatMap(({ value, complement }) => [value, complement]),
    ...latches.flatMap(({ data, clock }) => [data, clock]),
    ...outputs.map(({ wire }) => wire),
    ...constants,
    ...crosspoints.flatMap(({ from, to }) => [from, to]),
  ];
  return new Set(named.filter((wire) => typeof wire === "number"));
}

export function usageOf(grid: NanoGrid): NanoblockUsage[] {
  const blocks = new Map<string, NanoblockUsage>();
  const blockOf = (wire: NanoWire): NanoblockUsage => {
    const { x, y } = placeOfWire(wire);
    const name = blockName({ x, y });
    const usage = blocks.get(name) ?? { x, y, wires: [0, 0], diodes: 0, hasLogic: false, pads: [] };
    blocks.set(name, usage);
    return usage;
  };
  for (const wire of wiresOfGrid(grid)) blockOf(wire).wires[placeOfWire(wire).axis]++;
  const driven = new Set<NanoWire>();
  for (const { to } of grid.crosspoints.filter(isDiode)) {
    const usage = blockOf(to);
    usage.diodes++;
    usage.hasLogic ||= driven.has(to);
    driven.add(to);
  }
  for (const { data } of grid.latches) blockOf(data).hasLogic = true;
  const inputs = grid.inputs.map(({ name, value, complement }) => ({
    name,
    wire: value ?? complement,
  }));
  for (const { name, wire } of [...inputs, ...grid.outputs])
    if (wire !== undefined) blockOf(wire).pads.push(name);
  return [...blocks.values()];
}

export function countsOf(grid: NanoGrid): GridCounts {
  const blocks = usageOf(grid);
  const devices = grid.crosspoints.length;
  const diodes = grid.crosspoints.filter(isDiode).length;
  const [maxRows, maxColumns] = [ROW, COLUMN].map((axis) =>
    largest(blocks.map(({ wires }) => wires[axis])),
  );
  return { diodes, switches: devices - diodes, devices, maxRows, maxColumns };
}
