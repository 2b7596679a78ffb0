/** How delays vary from die to die and across a die, as a process file gives it. */
import * as z from "zod";

/** The parts of a fabric that can each have their own offset, map and random sigma. */
export const ELEMENT_CLASSES = ["lut", "crossbar", "connectionBox", "switchBox"] as const;
export type ElementClass = (typeof ELEMENT_CLASSES)[number];

export function byElementClass<T>(valueOf: (kind: ElementClass) => T): Record<ElementClass, T> {
  const entries = ELEMENT_CLASSES.map((kind) => [kind, valueOf(kind)]);
  return Object.fromEntries(entries) as Record<ElementClass, T>;
}

export const MOST_TEMPLATES = 200;

const share = (meaning: string): z.ZodNumber => z.number().min(0).max(1).describe(meaning);
const signed = (most: number): z.ZodNumber => z.number().min(-most).max(most);

const byClass = (
  value: z.ZodNumber,
  meaning: string,
): z.ZodObject<Record<ElementClass, z.ZodOptional<z.ZodNumber>>> =>
  z
    .strictObject({
      lut: value.optional().describe("Of a LUT with its flip-flop."),
      crossbar: value.optional().describe("Of one crosspoint within a cluster."),
      connectionBox: value.optional().describe("Of a switch from a wire to an input pin."),
      switchBox: value.optional().describe("Of a switch onto a wire, with that wire."),
    })
    .describe(meaning);

const lattice = (
  most: number,
  meaning: string,
): z.ZodObject<Record<"columns" | "rows", z.ZodNumber>> =>
  z
    .strictObject({
      columns: z.int().min(1).max(most).describe("How many lie side by side."),
      rows: z.int().min(1).max(most).describe("How many lie above each other."),
    })
    .describe(meaning);

export const VARIATION_SECTION = z
  .strictObject({
    quantity: z
      .enum(["delay", "gateLength"])
      .optional()
      .describe(
        "What the figures of this section are shares of; delay by default. Delay goes as gate length to the power 1.5.",
      ),
    thresholdSigma: z
      .number()
      .min(0)
      .max(0.1)
      .optional()
      .describe(
        "In volts: the default of --sigma. Give 0 if the figures here already hold the spread of thresholds.",
      ),
    dieSigma: share("The sigma that all of one die shares.").optional(),
    templates: z
      .array(
        z.strictObject({
          name: z
            .string()
            .describe("Such as x, xx, xy, edge1, edge2.top, edge1.topLeft, centre3 or cos(3,0)."),
          mean: signed(1000).describe("Its weight on the average chip."),
          class: z.enum(ELEMENT_CLASSES).optional().describe("The one class that it applies to."),
        }),
      )
      .optional()
      .describe("The patterns across the field. Each counts less its own average."),
    covariance: z
      .array(z.array(signed(1e6)))
      .optional()
      .describe("Of the templates' weights from chip to chip: a row and a column for each."),
    sites: lattice(
      2000,
      "The sites of the field, by which edges are deep; 32 by 32 by default.",
    ).optional(),
    reticle: lattice(
      8,
      "The dies that one field holds; one by default. Chips take their places in turn.",
    ).optional(),
    offsets: byClass(signed(0.9), "How far each class is from nominal, on average.").optional(),
    field: z
      .strictObject({
        sigma: share("At any one tile."),
        reach: z
          .number()
          .min(0.001)
          .max(1)
          .default(0.5)
          .describe("The share of the die's side over which correlation falls."),
        horizontal: share("The correlation that remains from there on, along a row.").default(0.32),
        vertical: share("The same, along a column.").default(0.1),
      })
      .optional()
      .describe("A random field, in which near tiles are alike."),
    tileSigma: share("The sigma that all of one tile shares.").optional(),
    tileReach: z
      .int()
      .min(0)
      .max(8)
      .optional()
      .describe(
        "That part is the mean of one variable for each tile so many steps away or fewer; 0 by default.",
      ),
    spots: z
      .strictObject({
        count: z.int().min(1).max(100).default(1).describe("On each die, at random places."),
        depth: z.number().min(-0.9).max(10).describe("What a spot adds at its centre."),
        leastTiles: z.number().min(0.1).max(500).describe("The least sigma of its bell, in tiles."),
        extraTiles: z.number().min(0).max(500).default(0).describe("How much wider it may be."),
      })
      .optional()
      .describe("Slow spots in the shape of a Gaussian."),
    sigmas: byClass(
      z.number().min(0).max(1),
      "The random sigma of each single element.",
    ).optional(),
  })
  .describe("How delays vary from die to die and across a die. All figures are shares of nominal.");

export type SpatialVariation = z.output<typeof VARIATION_SECTION>;

/**
 * Gate length after Orshansky and others (2000): shortest at the centre of a field of four dies,
 * with their mean range of 10.2%. They print no map, so the shape is ours.
 */
export const BOWL: SpatialVariation = {
  quantity: "gateLength",
  thresholdSigma: 0,
  templates: ["xx", "yy"].map((name) => ({ name, mean: 0.102 / 2 })),
  reticle: { columns: 2, rows: 2 },
};

/**
 * Ahmed and others (2017), Equations 2 and 3: a sigma of 5%, with the fabric's delays two sigmas
 * above the mean. An element weighs its own variable and those of nine tiles equally.
 */
export function ifroc(): SpatialVariation {
  const mean = 1 / (1 + 2 * 0.05);
  const weight = (0.05 * mean) / Math.sqrt(10);
  return {
    thresholdSigma: 0,
    offsets: byElementClass(() => mean - 1),
    sigmas: byElementClass(() => weight),
    tileSigma: 3 * weight,
    tileReach: 1,
  };
}

/** One slow region for a scan to find. Zhang (2011) gives no shape, so this is ours. */
export const SLOW_SPOT: SpatialVariation = {
  thresholdSigma: 0,
  spots: { count: 1, depth: 0.5, leastTiles: 2, extraTiles: 2 },
};

/** Yu, Xu and Leong (2011), Section III and Table I. They do not state the sigma of the field. */
export function ptm16(fieldSigma: number): SpatialVariation {
  return {
    thresholdSigma: 0,
    sigmas: { lut: 0.158, crossbar: 0.146, connectionBox: 0.125, switchBox: 0.0884 },
    ...(fieldSigma > 0 && {
      field: { sigma: fieldSigma, reach: 0.5, horizontal: 0.32, vertical: 0.1 },
    }),
  };
}
