/** The constants of logical effort, as a process file gives them. */
import * as z from "zod";

const amount = (least: number, meaning: string): z.ZodNumber =>
  z.number().min(least).max(1e6).describe(meaning);

const gate = (meaning: string): z.ZodObject<Record<"g" | "p", z.ZodNumber>> =>
  z
    .strictObject({
      g: amount(0.001, "Its logical effort: 1 for the smallest inverter."),
      p: amount(0, "Its delay without any load, in τ."),
    })
    .describe(meaning);

export const EFFORT_SECTION = z
  .strictObject({
    tauPs: amount(
      0.001,
      "τ: what the smallest inverter takes for each like inverter that it drives, in picoseconds.",
    ),
    senseBuffer: gate("The buffer by which a switch reads a wire."),
    mux: gate("The multiplexer behind that buffer."),
    inverter: gate("An inverter."),
    tristate: gate("A driver that can be turned off."),
    capacitance: z
      .strictObject({
        off: amount(0, "Of a tristate driver of size 1 that is off."),
        senseBuffer: amount(0.001, "Of the input of a sense buffer."),
        mux: amount(0.001, "Of the input of a multiplexer."),
        wire: amount(0, "Of one tile of wire."),
      })
      .describe("Capacitances, in inputs of the smallest inverter."),
    inverterFf: amount(0.0001, "The input of the smallest inverter, in femtofarads."),
    wireOhms: amount(0, "The resistance of one tile of wire."),
    tapsPerTile: amount(0.001, "The sense buffers on each tile of wire.").default(1),
    fixedArea: amount(
      0,
      "The area of a switch before its two drivers, in smallest transistors.",
    ).default(10),
  })
  .describe("The constants from which `cya plan switches` sizes drivers.");

export type EffortConstants = z.output<typeof EFFORT_SECTION>;

/** Yu, Chan and Leong (2008), Tables 1 and 2. The area is that of two inverters and a 4:1 tree. */
export const TSMC_180: EffortConstants = {
  tauPs: 16.3,
  senseBuffer: { g: 1.79, p: 3.68 },
  mux: { g: 5.99, p: 5.4 },
  inverter: { g: 1, p: 0.967 },
  tristate: { g: 0.8, p: 1.87 },
  capacitance: { off: 0.167, senseBuffer: 1.54, mux: 3.71, wire: 3.98 },
  inverterFf: 3.43,
  wireOhms: 46.6,
  tapsPerTile: 1,
  fixedArea: 10,
};

/** Section 4.3: the drivers measured at twice the smallest size, which is nearer to their use. */
export const TSMC_180_DOUBLE: EffortConstants = {
  ...TSMC_180,
  inverter: { g: 1.15, p: 1.04 },
  tristate: { g: 0.993, p: 1.96 },
};
