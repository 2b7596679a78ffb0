/** One LUT as its tree of multiplexers: the cells on the left, and the root on the right. */
import type { LutView } from "../protocol/lut-reports";
import type { Picture } from "../protocol/presentation";
import type { Shape } from "../protocol/shapes";
import { THEMED } from "./palette";
import { Batches } from "./shapes";

const WIDTH = 266;
const [CELL_LEFT, CELL_WIDTH, MUX_WIDTH] = [22, 14, 16];
/** The names of the nets that select stand upright above their levels. */
const [HEAD, LONGEST_NAME] = [84, 14];

export function muxTreePicture(lut: LutView): Picture {
  const { inputs, inverted, needed, failed, stuckCells, stuckInputs } = lut;
  const lutSize = inputs.length;
  const cells = 2 ** lutSize;
  const row = lutSize <= 4 ? 14 : 10;
  const step = (WIDTH - CELL_LEFT - CELL_WIDTH - 12) / lutSize;
  const rightOf = (level: number): number => CELL_LEFT + CELL_WIDTH + step * (level + 1);
  const middleOf = (level: number, rank: number): number =>
    HEAD + row * 2 ** (level + 1) * (rank + 0.5);
  const [wires, boxes] = [new Batches(), new Batches()];
  const [muxes, labels]: Shape[][] = [[], []];
  const tips: NonNullable<Picture["tips"]>[number][] = [];
  const label = (
    text: string,
    x: number,
    y: number,
    color: string,
    align: "middle" | "end" = "middle",
  ): unknown => labels.push({ kind: "text", text, x, y, color, align, size: 9 });

  const table = BigInt(`0x${lut.table}`);
  for (let cell = 0; cell < cells; cell++) {
    const [y, isStuck] = [middleOf(-1, cell), stuckCells.includes(cell)];
    boxes.add(
      isStuck ? THEMED.defect : THEMED.vacant,
      CELL_LEFT,
      y - row / 2 + 0.5,
      CELL_WIDTH,
      row - 1,
    );
    label(String(cell), CELL_LEFT - 3, y, THEMED.faintText, "end");
    label(
      String((table >> BigInt(cell)) & 1n),
      CELL_LEFT + CELL_WIDTH / 2,
      y,
      isStuck ? THEMED.background : THEMED.text,
    );
  }

  for (let level = 0, mux = 1; level < lutSize; level++) {
    const [right, left] = [rightOf(level), rightOf(level) - MUX_WIDTH];
    const net = inputs[level];
    const name = net === null ? "idle" : (inverted.includes(level) ? "!" : "") + net;
    labels.push({
      kind: "text",
      text: name.length > LONGEST_NAME ? `…${name.slice(1 - LONGEST_NAME)}` : name,
      ...{ x: right - MUX_WIDTH / 2, y: HEAD - 4, size: 10, align: "start", isUpright: true },
      color: stuckInputs.includes(level)
        ? THEMED.defect
        : net === null
          ? THEMED.faintText
          : THEMED.text,
    });
    tips.push({ box: [left, 0, MUX_WIDTH, HEAD], text: `Pin ${level}: ${name}` });
    for (let rank = 0; rank < cells >> (level + 1); rank++, mux++) {
      const y = middleOf(level, rank);
      const [mustSwitch, hasFailed] = [needed.includes(mux), failed.includes(mux)];
      for (const side of [0, 1])
        wires.add(
          mustSwitch ? THEMED.used : THEMED.track,
          rightOf(level - 1),
          middleOf(level - 1, 2 * rank + side),
          left,
          y + (side - 0.5) * 8,
        );
      const color = hasFailed ? THEMED.defect : mustSwitch ? THEMED.selected : THEMED.cluster;
      muxes.push({
        kind: "area",
        color,
        opacity: 1,
        at: [left, y - 9, right, y - 5, right, y + 5, left, y + 9],
      });
      label(
        String(mux),
        right - MUX_WIDTH / 2,
        y,
        hasFailed || mustSwitch ? THEMED.background : THEMED.text,
      );
      // The mark keeps a failure apart from the others without colour.
      if (hasFailed) label(mustSwitch ? "✗" : "✓", right + 6, y - 8, THEMED.defect);
      const role = mustSwitch ? "must switch" : "need not switch";
      tips.push({
        box: [left, y - 9, MUX_WIDTH, 18],
        text: `Multiplexer ${mux} ${role}${hasFailed ? ", and has failed" : ""}`,
      });
    }
  }
  const root = middleOf(lutSize - 1, 0);
  wires.add(THEMED.used, rightOf(lutSize - 1), root, WIDTH - 2, root);
  const shapes = [...wires.lines(1.2), ...boxes.boxes(), ...muxes, ...labels];
  return {
    title: `The multiplexers of ${lut.site}`,
    width: WIDTH,
    height: HEAD + row * cells + 4,
    shapes,
    tips,
  };
}
