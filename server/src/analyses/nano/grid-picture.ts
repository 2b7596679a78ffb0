/** A diode grid from above: the part of the fabric that is in use, and a margin. */
import { largest, range } from "../../base/arrays";
import { count } from "../../base/wording";
import type { NanoChip } from "../../engine/nano/diode/chip";
import { type NanoblockUsage, usageOf } from "../../engine/nano/diode/usage";
import { isDiode, type NanoGrid } from "../../formats/nano/grid";
import {
  blockName,
  type BlockPlace,
  COLUMN,
  crossingOf,
  isNanoblock,
  placeOfWire,
  ROW,
} from "../../formats/nano/wires";
import { THEMED } from "../../picture/palette";
import type { Picture } from "../../protocol/presentation";
import type { Shape } from "../../protocol/shapes";
import { label, legend } from "./labels";

const MARGIN_BLOCKS = 2;
const [LEFT, TOP, SPAN, WIDEST_PITCH, NARROWEST_PITCH] = [40, 50, 640, 44, 4];
/** Below this, names do not fit in their blocks. */
const PITCH_FOR_NAMES = 26;
const MOST_TIPS = 4000;
const COLORS = {
  pad: THEMED.alternative,
  logic: THEMED.repair,
  passed: THEMED.cluster,
  dead: THEMED.defect,
};

export function gridPicture(grid: NanoGrid, chip?: NanoChip): Picture {
  const used = usageOf(grid);
  const [xs, ys] = (["x", "y"] as const).map((axis) => {
    const last = largest(used.map((block) => block[axis]));
    const first = used.reduce((least, block) => Math.min(least, block[axis]), last);
    return range(Math.max(0, first - MARGIN_BLOCKS), Math.min(grid.side, last + MARGIN_BLOCKS + 1));
  });
  const pitch = Math.max(
    NARROWEST_PITCH,
    Math.min(WIDEST_PITCH, SPAN / Math.max(xs.length, ys.length)),
  );
  const centre = ({ x, y }: BlockPlace): number[] => [
    LEFT + (x - xs[0] + 0.5) * pitch,
    TOP + (y - ys[0] + 0.5) * pitch,
  ];
  const box = (block: BlockPlace): number[] => {
    const side = pitch * (isNanoblock(block.x, block.y) ? 0.8 : 0.4);
    return [...centre(block).map((at) => at - side / 2), side, side];
  };
  const boxes = (blocks: readonly BlockPlace[], color: string): Shape => ({
    kind: "boxes",
    color,
    at: blocks.flatMap(box),
  });

  const all = ys.flatMap((y) => xs.map((x) => ({ x, y })));
  const dead = all.filter(({ x, y }) => chip?.isDead(x, y));
  const pads = used.filter((block) => block.pads.length > 0);
  const step = Math.ceil(30 / pitch);
  const title = `${grid.model}: ${count(grid.crosspoints.length, "device")} on ${grid.side} by ${grid.side} blocks`;
  const bottom = TOP + ys.length * pitch;
  return {
    title,
    width: Math.max(480, LEFT + xs.length * pitch + 16),
    height: bottom + 36,
    shapes: [
      { ...label(title, LEFT, 16), size: 14 },
      boxes(all, THEMED.vacant),
      boxes(dead, COLORS.dead),
      boxes(used, COLORS.passed),
      ...wireShapes(grid, centre, pitch),
      boxes(
        used.filter(({ hasLogic }) => hasLogic),
        COLORS.logic,
      ),
      boxes(pads, COLORS.pad),
      ...(pitch < PITCH_FOR_NAMES ? [] : pads).map((pad) => {
        const [x, y] = centre(pad);
        return {
          ...label(pad.pads[0].slice(-Math.floor(pitch / 7)), x, y, "middle"),
          color: "#000000",
          size: 10,
        };
      }),
      ...xs
        .filter((x) => x % step === 0)
        .map((x) => label(`x${x}`, centre({ x, y: 0 })[0], TOP - 10, "middle")),
      ...ys
        .filter((y) => y % step === 0)
        .map((y) => label(`y${y}`, LEFT - 4, centre({ x: 0, y })[1], "end")),
      ...legend(
        [
          ["pad", COLORS.pad],
          ["logic", COLORS.logic],
          ["passed through", COLORS.passed],
          ["wires", THEMED.used],
          ...(chip ? [["dead", COLORS.dead] as const] : []),
        ],
        LEFT,
        bottom + 18,
      ),
    ],
    tips:
      used.length > MOST_TIPS
        ? []
        : used.map((block) => ({ box: box(block), text: describeBlock(block) })),
  };
}

/** One line between two neighbouring blocks, the wider the more wires it stands for. */
function wireShapes(
  grid: NanoGrid,
  centre: (block: BlockPlace) => number[],
  pitch: number,
): Shape[] {
  const wiresAlong = new Map<string, { readonly at: number[]; readonly wires: Set<number> }>();
  for (const { from, to } of grid.crosspoints.filter((point) => !isDiode(point))) {
    const middle = centre(crossingOf(from, to) ?? placeOfWire(from));
    for (const wire of [from, to]) {
      const at = [...centre(placeOfWire(wire)), ...middle];
      const link = wiresAlong.get(String(at)) ?? { at, wires: new Set() };
      wiresAlong.set(String(at), link);
      link.wires.add(wire);
    }
  }
  const byWires = new Map<number, number[]>();
  for (const { at, wires } of wiresAlong.values()) {
    const lines = byWires.get(wires.size) ?? [];
    byWires.set(wires.size, lines);
    lines.push(...at);
  }
  const most = largest([...byWires.keys()], 8);
  return [...byWires].map(([wires, at]) => ({
    kind: "lines",
    color: THEMED.used,
    width: 0.3 * pitch * (wires / most) ** 0.75,
    at,
  }));
}

function describeBlock(block: NanoblockUsage): string {
  const { wires, diodes, pads } = block;
  const parts = [
    ...pads.map((name) => `pad ${name}`),
    count(diodes, "diode"),
    count(wires[ROW], "row"),
    count(wires[COLUMN], "column"),
  ];
  return `${blockName(block)}: ${parts.join(", ")}`;
}
