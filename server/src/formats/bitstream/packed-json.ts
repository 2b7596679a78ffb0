/** Large data inside a bitstream: JSON, deflated, in base64. */
import { deflateRawSync, inflateRawSync } from "node:zlib";
import * as z from "zod";
import { LIMITS } from "../limits";

const LINE_LENGTH = 120;

const isWithin =
  (low: number, high: number) =>
  (value: number): boolean =>
    Number.isInteger(value) && value >= low && value <= high;

const ELEMENTS = {
  Uint8Array: isWithin(0, 255),
  Int16Array: isWithin(-(2 ** 15), 2 ** 15 - 1),
  Int32Array: isWithin(-(2 ** 31), 2 ** 31 - 1),
  Float32Array: Number.isFinite,
  Float64Array: Number.isFinite,
};

export interface StoredArray<Type extends keyof typeof ELEMENTS> {
  readonly $type: Type;
  readonly value: readonly number[];
}

export function storedArray<Type extends keyof typeof ELEMENTS>(
  $type: Type,
  values: ArrayLike<number>,
): StoredArray<Type> {
  return { $type, value: Array.from(values) };
}

/** One plain loop, as a graph has millions of numbers. */
export function array<Type extends keyof typeof ELEMENTS>(
  type: Type,
): z.ZodType<StoredArray<Type>> {
  return z.custom<StoredArray<Type>>((given) => {
    const { $type, value } = (given ?? {}) as Partial<StoredArray<Type>>;
    return $type === type && Array.isArray(value) && value.every((item) => ELEMENTS[type](item));
  });
}

export function writePackedJson(value: unknown): string {
  return deflateRawSync(JSON.stringify(value))
    .toString("base64")
    .replace(new RegExp(`.{${LINE_LENGTH}}`, "g"), "$&\n");
}

/** Checks the type of every field. A string says what is wrong. */
export function parsePackedJson<T extends object>(text: string, schema: z.ZodType<T>): T | string {
  let json: unknown;
  try {
    const bytes = Buffer.from(text, "base64");
    json = JSON.parse(inflateRawSync(bytes, { maxOutputLength: LIMITS.fileBytes }).toString());
  } catch {
    return "it does not unpack to JSON";
  }
  const { data, error } = schema.safeParse(json);
  return data ?? `"${error?.issues[0].path.join(".")}" is missing or of the wrong type`;
}
