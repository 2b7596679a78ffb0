import { THEMED } from "../../picture/palette";
import type { Shape } from "../../protocol/shapes";

type TextShape = Extract<Shape, { kind: "text" }>;

const LETTER_WIDTH = 6.5;

export function label(
  text: string,
  x: number,
  y: number,
  align: TextShape["align"] = "start",
): TextShape {
  return { kind: "text", color: THEMED.text, size: 11, text, x, y, align };
}

/** In one line, from `left`. */
export function legend(
  entries: readonly (readonly [text: string, color: string])[],
  left: number,
  y: number,
): Shape[] {
  return entries.flatMap(([text, color]): Shape[] => {
    const x = left;
    left += 28 + LETTER_WIDTH * text.length;
    return [{ kind: "boxes", color, at: [x, y - 5, 10, 10] }, label(text, x + 15, y)];
  });
}
