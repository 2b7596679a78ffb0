/** Stored forms to and from the lines of a bitstream. */
import { sum } from "../../../base/arrays";
import type { Source } from "../../../base/source";
import type { StoredForm } from "../../../formats/bitstream/forms";
import { MOST_FORMS } from "../../../formats/lut-options";
import { hasPlainClusters, type PackedDesign } from "../../cad/design";
import { NOT_PLAIN } from "../../chip/lut-damage";
import { formOf, type LutForm, type LutForms } from "../../netlist/lut-forms";
import type { Bitstream } from "../bitstream";
import { inconsistency } from "../stored/stored-netlist";
import { hasEvictions } from "./evictable";
import { lutContentsOf } from "./lut-contents";

/** Whether it holds something of LUTs that format 1 has no place for. */
export function needsFormat2(bitstream: Bitstream): boolean {
  return (bitstream.lutForms?.size ?? 0) > 0 || hasEvictions(bitstream);
}

export function formsToLines(forms: LutForms = new Map()): StoredForm[] {
  return [...forms].flatMap(([of, list]) =>
    list.map(({ inputs, inverted, table }) => ({
      of,
      table,
      pins: inputs.map((input, pin) => ({ input, isInverted: ((inverted >> pin) & 1) === 1 })),
    })),
  );
}

/** Throws an `InputError` at a line whose form does not compute its function. */
export function formsFromLines(
  source: Source,
  lines: readonly StoredForm[],
  design: PackedDesign,
): LutForms | undefined {
  if (lines.length === 0) return undefined;
  const { lutSize } = design.architecture.cluster;
  const tables = new Set(lutContentsOf(design).map((contents) => contents?.table));
  const forms = new Map<bigint, LutForm[]>();
  for (const { span, of, table, pins } of lines) {
    const refuse = (message: string): never => {
      throw inconsistency(source, { text: "form", span }, message);
    };
    if (!hasPlainClusters(design)) refuse(NOT_PLAIN);
    if (!tables.has(of)) refuse(`No LUT of the design holds the table ${of.toString(16)}.`);
    const inputs = pins.map(({ input }) => input);
    if (
      inputs.length !== lutSize ||
      new Set(inputs).size < lutSize ||
      inputs.some((input) => input >= lutSize)
    )
      refuse(`A form names each of the inputs 0 to ${lutSize - 1} once.`);
    const form = formOf(
      of,
      inputs,
      sum(pins.map(({ isInverted }, pin) => Number(isInverted) << pin)),
    );
    if (form.table !== table)
      refuse(`With these inputs, the table must be ${form.table.toString(16)}.`);
    const list = [...(forms.get(of) ?? []), form];
    if (list.length > MOST_FORMS) refuse(`A function has at most ${MOST_FORMS} other forms.`);
    forms.set(of, list);
  }
  return forms;
}
