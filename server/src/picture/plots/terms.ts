/** A line on each term that plots and tables use. A word has one meaning, so one glossary serves them all. */
import { type Method, METHOD_TITLES } from "../../protocol/methods";
import type { Plot, Presentation } from "../../protocol/presentation";

export type Term = readonly [term: string, meaning: string];

const METHODS: Record<Method, string> = {
  nominal: "The base route on a chip without variation or defects",
  conventional: "The base route at full supply, clocked as the slowest chip that works",
  oblivious: "The base route, with each chip at its own fastest clock",
  cya: "The fastest of several loads that test the stored paths",
  negotiated: "The best of the stored paths, with all their delays known",
  repair: "New paths for each chip, around the other nets' base routes",
  fullKnowledge: "A new routing for each chip, with all its delays and defects known",
  published: "The dissertation's load, at the shortest period at which it succeeds",
  relaxed: "One load, in which a connection's budget widens until a path passes",
  pathwise: "One load, and then changes along the longest paths",
  spareFree: "The base route, on the same fabric without spares",
  defectOnly: "The first stored path that works at any speed",
  unlocked: "One route for all chips, which may use the reserved tracks",
  orient: "The base route, turned or mirrored to the chip's fastest orientation",
  swap: "The fastest orientation, with slow LUTs swapped for their partners",
  orientCya: "A load in each orientation, of which the fastest is kept",
};

/** By the whole name of a curve, a bar or a row. */
const NAMES = new Map([
  ...(Object.keys(METHODS) as Method[]).map((key) => [METHOD_TITLES[key], METHODS[key]] as const),
  ...Object.entries({
    "lower bound": "The critical path if each connection had the base tracks to itself",
    Routing: "Wires and switches between blocks",
    "Inside blocks": "LUTs, crossbars, hard cells, and the flip-flops at both ends",

    Target: "The yield that was asked for",
    Estimate: "The spares that a closed formula suggests, where the search starts",
    Chosen: "The cheapest plan that held on other chips, or else about the best",
    Others: "Candidates with other spare pins or LUTs than the chosen plan",
    Allowed: "The chance of failure that was asked for",
    "The rule": "The binomial chance that too few of the tracks are good",
    "Sense buffer": "Reads the wire before",
    Multiplexer: "Chooses among the wires that can drive this one",
    Inverter: "Stands before the driver, and has the square root of its size",
    Driver: "Charges the wire",
    "The limit": "The fewest edges with which any wiring corrects so many defects",
    "Lower bound": "No wiring lies below it",
    Achievable: "What repetition and complete wirings reach",
    "This wiring": "The one that was given or constructed",
    "Without spares": "Works only if every node is good",
    "Basic wirings": "Repetition and complete wirings, and their mixtures",
    "Subset wirings": "A spare for each set of nodes of some sizes",

    none: "No repair: one fault loses the cache",
    "block-disable": "Switches off faulty blocks",
    "word-disable": "Joins the good words of two blocks",
    "bit-fix": "One way in four holds patches for the other three",
    salvage: "A faulty block lends its good divisions to others of its set",
    "salvage-optimal": "Salvage with the fewest victims",
    spares: "Spare rows and columns must mend every fault",
    "way-disable": "Spares, then switches off groups of ways",
    "page-cover": "Spares, then withholds the pages that map to faulty sets",
    pad: "The decoder sends a bad subtree's accesses to its sibling",
    "subblock-disable": "Switches off faulty half blocks",
    flip: "A good half block holds whichever half was last asked for",
    footprint: "Flip, and a predictor that sends half-used blocks to half frames",
    "one-hot": "Flips one index bit in each way, to part bad blocks",
    permute: "XOR registers gather faults into few blocks, and spread those over the sets",
    "permute+salvage": "Permutes, and then salvages",
    "As linked": "The functions in the order that the program has",
    Conventional: "The order that is best for a sound cache, on this chip",
    Placed: "The order that was found for this chip",
    "Sound cache": "The conventional order, without faults",
    "Second trace": "A run that the order was not chosen for",
  }),
]);

/** Each is looked for in titles, axes, legends and the heads of columns. */
const PHRASES: readonly (readonly [pattern: RegExp, ...Term])[] = [
  [/\byield\b|chips that (load|work|fail)/i, "Yield", "The share of the simulated chips that work"],
  [/95% interval/, "95% interval", "Where the true yield lies, judging by so many chips"],
  [/^defect rate|^rate$/i, "Defect rate", "The chance that any one resource is bad"],
  [/defects per mm²/i, "Density", "Defects by area, so that larger resources fail more often"],
  [
    /^(\d+ )?alternatives?$/i,
    "Alternatives",
    "Spare paths that the loader may try for a connection",
  ],
  [/kbit/i, "Kbit", "The estimated size of a bitstream with all its alternatives"],
  [/load time|^load \(/i, "Load time", "Programming and testing the paths that were tried"],
  [/random access/, "Random access", "Only what changes is written, and not its whole frame"],
  [/survived/, "Survived", "A chip's defects are raised until it no longer loads"],
  [/period/i, "Period", "The shortest clock cycle at which the design works"],
  [/^failed$/i, "Failed", "Chips that work at no speed. If most do, there is no median."],
  [/^recovered/i, "Recovered", "The share of the baseline's loss against nominal that is won back"],
  [/^after correction/i, "After correction", "Recovered, less what a nominal chip would gain"],
  [/\bpJ\b/, "pJ per operation", "The energy of one clock cycle: switching, and leakage"],
  [/^supply|^vdd/i, "Supply", "A lower one switches with less energy, but leaks for longer"],
  [/^saving/i, "Saving", "The energy saved against conventional, as medians"],
  [/possible/, "Possible saving", "What full knowledge saves over oblivious"],
  [/^times spare-free/i, "Times spare-free", "Above 1, the spares cost more than they save"],
  [/slack/i, "Slack", "How much later a signal could arrive and still meet its clock"],
  [/^ring oscillators/i, "Ring oscillators", "The speed of a test circuit, from the mean pattern"],
  [/the field/, "Field", "What one exposure prints, on one die or several"],

  [/area in µm²/i, "Area", "Of wires, switches, pins and LUTs. It is good for ranking only."],
  [
    /^\d+ pins?, \d+ LUTs?$/,
    "Pins, LUTs",
    "The spares of each cluster. Tracks rise along a curve.",
  ],
  [/^size of the driver/i, "Size", "The width of a wire's driver, in smallest inverters"],
  [/^area times delay/i, "Area times delay", "Its least value marks the lean size"],
  [/^ρ/, "ρ", "Spares for each working node"],
  [/^ε/, "ε", "Links between spares and nodes, for each working node"],
  [/^[ρε] \/ t/, "t", "The number of defects that is corrected, whatever the labels"],

  [/^mothers/i, "Mother", "The delay from one element's flip-flop to another's"],
  [/^children/i, "Child", "What one more element adds to a path"],
  [/static timing/, "Static timing", "The delays of a chip without variation"],
  [/^risk/i, "Risk", "The share of chips whose slowest path is not tested"],
  [/^segment/i, "Segment", "A piece of the chain of LUTs, between two registers"],
  [/^excess/i, "Excess", "A segment's measured delay less its nominal one"],
  [/diagnosed/, "Diagnosed", "The responses so far leave only one class of faults"],
  [/^data( of|$)/i, "Data", "The readings, by their place on the die"],
  [/^pattern( of|$)/i, "Pattern", "The part of the readings that the fitted templates explain"],
  [/^residual( of|$)/i, "Residual", "The readings less the pattern"],

  [/^fault rate of a cell/i, "Fault rate", "The chance that one memory cell is faulty"],
  [/capacity/i, "Capacity", "The share of the cache's blocks that can hold data"],
  [/^added area/i, "Overhead", "A scheme's area beyond the plain cache's cells"],
  [/^misses per access/i, "Misses", "Accesses that the cache cannot answer"],
  [/^line misses/i, "Line misses", "Blocks that must be fetched. One access can need two."],
  [/^CPI$/, "CPI", "Cycles for each instruction, with those of misses and slower hits"],
];

function termsIn(names: readonly string[], labels: readonly string[]): Term[] {
  return [
    ...PHRASES.filter(([pattern]) => labels.some((label) => pattern.test(label))).map(
      ([, ...term]) => term,
    ),
    ...[...new Set(names)].flatMap((name): Term[] => {
      const meaning = NAMES.get(name);
      return meaning === undefined ? [] : [[name, meaning]];
    }),
  ];
}

export function termsOfPlot(plot: Plot): Term[] {
  const curves = plot.kind === "heatMap" ? [] : plot.series.map(({ name }) => name);
  const upright = plot.kind === "histogram" ? plot.counted : plot.y.title;
  return termsIn(
    [...curves, ...(plot.x.categories ?? [])],
    [plot.title, plot.x.title, upright, ...curves],
  );
}

/** Without those that stand beside a plot. */
export function termsOfTables({ tables, plots }: Presentation): Term[] {
  const explained = new Set(plots.flatMap(termsOfPlot).map(([term]) => term));
  const compared = tables.filter(({ columns }) => ["Method", "Scheme"].includes(columns[0]));
  return termsIn(
    compared.flatMap(({ rows }) => rows.map(([name]) => name)),
    tables.flatMap(({ columns }) => columns),
  ).filter(([term]) => !explained.has(term));
}
