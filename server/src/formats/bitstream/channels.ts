/**
 * The wires and switches of a graph that the user gave. No architecture can make them again, so
 * the bitstream carries them.
 *
 * Invariant: these fields are bitstream format 2. None is ever renamed, and a new one is optional.
 */
import * as z from "zod";
import { array, parsePackedJson } from "./packed-json";

/** Made only when it is needed, to keep the start of every command short. */
// oxlint-disable-next-line typescript/explicit-function-return-type -- it defines the type
const schema = () => {
  const [amount, ints, reals] = [z.number().min(0), array("Int32Array"), array("Float32Array")];
  return z.object({
    switches: z
      .array(
        z.object({
          buffered: z.boolean(),
          resistance: amount,
          inputCapacitance: amount,
          outputCapacitance: amount,
          delay: amount,
          alwaysOn: z.boolean().optional(),
          internalCapacitance: amount.optional(),
        }),
      )
      .readonly(),
    wires: z.object({
      site: ints,
      xHigh: ints,
      yHigh: ints,
      flags: array("Uint8Array"),
      resistance: reals,
      capacitance: reals,
      /** For each wire that changes track: its number, and then its track at each tile. */
      twists: z.array(z.array(z.int().min(0))),
    }),
    /** The sites of those that meet a wire. */
    pins: ints,
    /** The wires are numbered first, and then the pins. */
    edges: z.object({ from: ints, to: ints, switchType: array("Uint8Array") }),
  });
};

export type StoredChannels = z.infer<ReturnType<typeof schema>>;

/** Checks the type of every field. A string says what is wrong. */
export function parseStoredChannels(text: string): StoredChannels | string {
  return parsePackedJson(text, schema());
}
