/** Draws the inside of a block. Each tip is the name of a net. */
import { largest } from "../base/arrays";
import type { BlockDiagram, BlockPart, PartPin } from "../protocol/block-diagram";
import type { Picture } from "../protocol/presentation";
import type { Shape } from "../protocol/shapes";
import {
  type LaidPart,
  type LaidWire,
  layOutPart,
  PITCH,
  TITLE_CHARACTER,
  widthOfNames,
} from "./block-layout";
import { THEMED } from "./palette";
import { outlineOf, piecesOf, type Point, shortened } from "./shapes";

const MARGIN = 14;
const FILLS: Record<BlockPart["kind"], string> = {
  block: THEMED.vacant,
  lut: THEMED.blocks[0],
  switch: THEMED.blocks[1],
  flipFlop: THEMED.blocks[2],
  hard: THEMED.blocks[3],
  free: THEMED.background,
};

/** The wires of the `selected` nets stand out. */
export function blockPicture(diagram: BlockDiagram, selected: readonly string[] = []): Picture {
  const { title, parts, marked } = diagram;
  const roomFor = (pins: readonly PartPin[]): number =>
    MARGIN + widthOfNames(pins.map(({ net }) => net ?? ""));
  const left = roomFor(parts.flatMap(({ inputs }) => inputs));
  const laid = parts.map(layOutPart);
  const painter = new PartPainter(selected, marked);
  painter.text(title, [MARGIN, MARGIN], "start", 13);
  let top = 3 * PITCH;
  for (const one of laid) {
    painter.part(one, [left, top], 0);
    painter.netNames(one, [left, top]);
    top += one.height + 2 * PITCH;
  }
  const right = roomFor(parts.flatMap(({ outputs }) => outputs));
  const width = left + largest(laid.map((one) => one.width)) + right;
  return {
    title,
    width: Math.ceil(Math.max(width, 2 * MARGIN + 8 * title.length)),
    height: top,
    shapes: [...painter.boxes, ...painter.wires, ...painter.labels],
    tips: painter.tips,
  };
}

class PartPainter {
  readonly boxes: Shape[] = [];
  readonly wires: Shape[] = [];
  readonly labels: Shape[] = [];
  readonly tips: { box: number[]; text: string }[] = [];
  private readonly colors = new Map<string, string>();

  constructor(
    private readonly selected: readonly string[],
    private readonly marked: string | undefined,
  ) {}

  text(
    text: string,
    [x, y]: Point,
    align: "start" | "middle" | "end",
    size = 9,
    color = THEMED.text,
  ): void {
    this.labels.push({ kind: "text", text, x, y, align, size, color });
  }

  part(laid: LaidPart, [x, y]: Point, depth: number): void {
    const { part, width, height, pinY, crossbar } = laid;
    const { name, note, kind, inner } = part;
    const isMarked = part.type === this.marked;
    const fill = kind === "block" && depth % 2 === 1 ? THEMED.background : FILLS[kind];
    this.boxes.push(
      {
        kind: "boxes",
        color: fill,
        opacity: kind === "block" ? 1 : 0.6,
        at: [x, y, width, height],
      },
      {
        kind: "lines",
        color: isMarked ? THEMED.alternative : THEMED.faintText,
        width: isMarked ? 3 : 1,
        dashed: kind === "free",
        at: piecesOf(outlineOf([x, y, width, height])),
      },
    );
    this.text(name, [x + 5, y + 9], "start", 11);
    const notePlace: Point = inner
      ? [x + 14 + TITLE_CHARACTER * name.length, y + 9]
      : [x + 5, y + 22];
    if (note !== undefined) this.text(shortened(note), notePlace, "start");
    // In an open box a wire runs on from the pin, so the name stands above it.
    const labelY = ({ id }: PartPin): number => y + (pinY.get(id) ?? 0) - (inner ? 5 : 0);
    for (const pin of part.inputs) this.text(shortened(pin.name), [x + 3, labelY(pin)], "start");
    for (const pin of part.outputs)
      this.text(shortened(pin.name), [x + width - 3, labelY(pin)], "end");
    if (crossbar) {
      const [left, right] = crossbar;
      const at = [x + left, y + 1.5 * PITCH, right - left - 4, height - 1.5 * PITCH - 3];
      this.boxes.push({ kind: "boxes", color: FILLS.switch, opacity: 0.3, at });
      this.text(
        shortened(inner?.crossbar ?? ""),
        [x + (left + right) / 2 - 2, y + 2.1 * PITCH],
        "middle",
      );
    }
    for (const { at, laid: child } of laid.children)
      this.part(child, [x + at[0], y + at[1]], depth + 1);
    for (const wire of laid.wires) this.wire(wire, [x, y]);
  }

  /** Beside the outermost pins. */
  netNames({ part, width, pinY }: LaidPart, [x, y]: Point): void {
    for (const [pins, edge, align] of [
      [part.inputs, x - 4, "end"],
      [part.outputs, x + width + 4, "start"],
    ] as const) {
      for (const { id, net } of pins) {
        if (net === undefined) continue;
        const [level, room] = [y + (pinY.get(id) ?? 0), widthOfNames([net])];
        this.text(shortened(net), [edge, level], align);
        this.tips.push({
          box: [align === "end" ? edge - room : edge, level - 5, room, 10],
          text: net,
        });
      }
    }
  }

  private wire({ net, pieces, joints }: LaidWire, [x, y]: Point): void {
    const isSelected = net !== undefined && this.selected.includes(net);
    const color =
      net === undefined ? THEMED.faintText : isSelected ? THEMED.selected : this.colorOf(net);
    const moved = pieces.map((piece) => piece.map((value, axis) => value + (axis % 2 ? y : x)));
    this.wires.push(
      { kind: "lines", color, width: isSelected ? 3.5 : 1.2, at: moved.flat() },
      {
        kind: "boxes",
        color,
        at: joints.flatMap(([left, top]) => [x + left - 2, y + top - 2, 4, 4]),
      },
    );
    if (net === undefined) return;
    for (const [x1, y1, x2, y2] of moved) {
      const box = [
        Math.min(x1, x2) - 2,
        Math.min(y1, y2) - 2,
        Math.abs(x2 - x1) + 4,
        Math.abs(y2 - y1) + 4,
      ];
      this.tips.push({ box, text: net });
    }
  }

  private colorOf(net: string): string {
    const hues = THEMED.series.slice(1);
    const color = this.colors.get(net) ?? hues[this.colors.size % hues.length];
    this.colors.set(net, color);
    return color;
  }
}
