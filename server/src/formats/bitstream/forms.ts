/** The `form` lines of a bitstream. */
import type { Span } from "../../base/source";

export interface StoredForm {
  readonly span?: Span;
  /** The table of the function, repeated over the inputs that it does not use. */
  readonly of: bigint;
  readonly table: bigint;
  /** By pin of the LUT. */
  readonly pins: readonly FormPin[];
}

export interface FormPin {
  readonly input: number;
  readonly isInverted: boolean;
}

export function formLine({ of, table, pins }: StoredForm): string {
  const words = pins.map(({ input, isInverted }) => `${isInverted ? "!" : ""}${input}`);
  return ["form", of.toString(16), table.toString(16), ...words].join(" ");
}

export function parseFormPin(text: string): FormPin | undefined {
  const match = /^(!?)(\d{1,2})$/.exec(text);
  return match ? { input: Number(match[2]), isInverted: match[1] === "!" } : undefined;
}
