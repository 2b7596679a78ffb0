/**
 * A design that VTR made cannot be rebuilt from an architecture, so its bitstream carries the graph,
 * logic and timing with it: JSON, deflated, in base64. Its fields are part of bitstream format 1.
 */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { sharedCopy } from "../../../base/arrays";
import { LIMITS } from "../../../formats/limits";
import { type RoutedDesign, withoutPaths } from "../../cad/design";

export type ImportedDesign = Omit<RoutedDesign, "paths">;

const ARRAYS = { Int32Array, Int16Array, Uint8Array, Float32Array, Float64Array };
const LINE_LENGTH = 120;

interface Tagged {
  readonly $type?: keyof typeof ARRAYS | "bigint";
  readonly value: number[] | string;
}

export function importedToText(design: RoutedDesign): string {
  const json = JSON.stringify(withoutPaths(design), (_, value: unknown) => {
    if (typeof value === "bigint") return { $type: "bigint", value: value.toString(16) };
    return ArrayBuffer.isView(value)
      ? { $type: value.constructor.name, value: Array.from(value as Int32Array) }
      : value;
  });
  return deflateRawSync(json)
    .toString("base64")
    .replace(new RegExp(`.{${LINE_LENGTH}}`, "g"), "$&\n");
}

/** Nothing if it is damaged. */
export function importedFromText(text: string): ImportedDesign | undefined {
  try {
    const json = inflateRawSync(Buffer.from(text, "base64"), {
      maxOutputLength: LIMITS.fileBytes,
    }).toString();
    return JSON.parse(json, (_, item: Tagged | null) => {
      if (item?.$type === "bigint") return BigInt(`0x${item.value}`);
      return item?.$type
        ? sharedCopy<{ set(values: ArrayLike<number>): void }>(
            ARRAYS[item.$type],
            item.value as number[],
          )
        : item;
    }) as ImportedDesign;
  } catch {
    return undefined;
  }
}
