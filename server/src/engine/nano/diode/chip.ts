/** One diode fabric's defects. As with an FPGA, a simulated chip is a function of its seed and number. */
import { mix } from "../../../base/random";
import type { NanoDefect, NanoDefectKind } from "../../../formats/nano/defects";
import type { NanoGrid } from "../../../formats/nano/grid";
import {
  type BlockPlace,
  crossingOf,
  type NanoWire,
  placeOfWire,
} from "../../../formats/nano/wires";
import { chipKey, draw, drawLimit } from "../../chip/chip";
import { wiresOfGrid } from "./usage";

export interface NanoChip {
  isDead(x: number, y: number): boolean;
  /** Missing if no wire is. */
  readonly isBroken?: (wire: NanoWire) => boolean;
  /** The crosspoint of these two, in either order, cannot be turned on. */
  isOpen(a: NanoWire, b: NanoWire): boolean;
}

export const PERFECT_CHIP: NanoChip = { isDead: () => false, isOpen: () => false };

export interface NanoDefectModel {
  /** The chance that any one resource of these kinds is bad. */
  readonly rate: number;
  readonly kinds: readonly NanoDefectKind[];
  readonly seed: number;
}

/** Fixed, so that a chip keeps its defects from one release to the next. */
const HASH_NUMBER: Record<NanoDefectKind, number> = { block: 101, wire: 102, crosspoint: 103 };

export function simulatedNanoChip({ rate, kinds, seed }: NanoDefectModel, chip: number): NanoChip {
  const key = chipKey(seed, chip);
  const limit = drawLimit({ rate }, 1);
  const isBad = (kind: NanoDefectKind, a: number, b: number): boolean =>
    kinds.includes(kind) && draw(key, mix(mix(HASH_NUMBER[kind], a), b)) < limit;
  return {
    isDead: (x, y) => isBad("block", x, y),
    isBroken: kinds.includes("wire") ? (wire) => isBad("wire", wire, 0) : undefined,
    isOpen: (a, b) => isBad("crosspoint", Math.min(a, b), Math.max(a, b)),
  };
}

export function nanoChipWith(defects: readonly NanoDefect[]): NanoChip {
  const pair = (a: number, b: number): string => `${a} ${b}`;
  const [blocks, crosspoints, wires] = [new Set<string>(), new Set<string>(), new Set<NanoWire>()];
  for (const defect of defects) {
    if (defect.kind === "block") blocks.add(pair(defect.x, defect.y));
    else if (defect.kind === "wire") wires.add(defect.wire);
    else crosspoints.add(pair(defect.from, defect.to));
  }
  return {
    isDead: (x, y) => blocks.has(pair(x, y)),
    isBroken: wires.size > 0 ? (wire) => wires.has(wire) : undefined,
    isOpen: (a, b) => crosspoints.has(pair(a, b)) || crosspoints.has(pair(b, a)),
  };
}

/** Whether a grid uses nothing that is bad on this chip. */
export function worksOn(grid: NanoGrid, chip: NanoChip): boolean {
  const isLive = (block?: BlockPlace): boolean =>
    block !== undefined && !chip.isDead(block.x, block.y);
  return (
    grid.crosspoints.every(
      ({ from, to }) => isLive(crossingOf(from, to)) && !chip.isOpen(from, to),
    ) && [...wiresOfGrid(grid)].every((wire) => isLive(placeOfWire(wire)) && !chip.isBroken?.(wire))
  );
}
