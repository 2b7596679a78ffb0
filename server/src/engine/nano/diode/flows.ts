/** The three flows of Datta et al., each of which goes on from the one before, and the mapping around defects. */
import type { Cooling } from "../../../base/annealing";
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import { count } from "../../../base/wording";
import type { NanoGrid } from "../../../formats/nano/grid";
import type { DiodeFlow } from "../../../formats/nano/options";
import { type FabricSize, isOnBorder } from "../../../formats/nano/wires";
import { quoted } from "../../../formats/suggest";
import { type NanoChip, PERFECT_CHIP } from "./chip";
import { gridOf, wiringOf } from "./crosspoints";
import { type DiodeFabric, diodeFabricOf } from "./fabric";
import { improveLayout, isBetterLayout } from "./improve";
import { type DiodeLayout, LiveLayout } from "./layout";
import { type DiodeLogic, oversizedCell } from "./logic";
import { numberWires } from "./number-wires";
import { placeByDensity } from "./place";
import { NanoblockSites } from "./sites";

export interface MappingOptions extends FabricSize {
  readonly flow: DiodeFlow;
  readonly functionsPerBlock: number;
  /** Scales the number of moves. */
  readonly effort: number;
  readonly seed: number;
}

/** "undecided" says that a search ran out of budget: some mapping may exist. */
export type MappingOutcome = "routed" | "does not fit" | "undecided";

export interface DiodeMapping {
  readonly outcome: MappingOutcome;
  /** Why it is not routed, and what may help. */
  readonly reason?: string;
  /** Missing if the cells find no places, or no paths. */
  readonly layout?: DiodeLayout;
  /** Present exactly when it is routed. */
  readonly grid?: NanoGrid;
}

export interface FlowStage {
  readonly name: "initial" | "separate, by density" | "separate, by length" | "integrated";
  readonly devices: number;
  readonly overuse: number;
}

export interface FlowResult extends DiodeMapping {
  /** Where each step up to the chosen flow ended. */
  readonly stages: readonly FlowStage[];
}

/**
 * Length times density hardly changes when a design is spread out, so it saves wires and not
 * devices. The separate flow therefore also places by length alone, and keeps the better.
 */
const PLACEMENTS = [
  { name: "separate, by density", tiles: 4 },
  { name: "separate, by length", tiles: 1 },
] as const;

/** Moves for each cell, and at most. */
const PLACING = { each: 4000, most: 3e6 };
const ROUTING = { each: 400, most: 1.5e5 };
const INTEGRATING = { each: 2500, most: 4e5 };
const MENDING = { each: 30, most: 2e4 };
/** Temperatures are in devices. */
const ROUTING_TEMPERATURE = [0.5, 0.1] as const;
const INTEGRATING_TEMPERATURE = [1.5, 0.2] as const;
const MENDING_TEMPERATURE = [0.3, 0.1] as const;
const REACH = [2, 6] as const;

const NO_PATH = {
  outcome: "undecided",
  reason: "A signal found no path to one of its readers.",
} as const;

export function mapToDiodes(
  logic: DiodeLogic,
  options: MappingOptions,
  progress: Progress,
): FlowResult {
  const random = new Random(options.seed);
  const fabric = diodeFabricOf(options, PERFECT_CHIP);
  const sites = new NanoblockSites(fabric, logic.cells, options.functionsPerBlock);
  const oversized = oversizedCell(logic, options);
  if (oversized) {
    const reason = `The function ${quoted(oversized.name)} alone takes more than ${count(options.rows, "row")} or ${count(options.columns, "column")}.`;
    return { outcome: "does not fit", reason, stages: [] };
  }
  if (!sites.placeInZigzag()) {
    const reason = `There are too few nanoblocks, in all or for the pads on the border. A grid of ${roomySide(logic, options.functionsPerBlock)} has room.`;
    return { outcome: unplacedOutcome(logic, fabric, options), reason, stages: [] };
  }
  const initial = routeAll(logic, fabric, sites, random, () => progress(0))?.snapshot();
  if (!initial) return { ...NO_PATH, stages: [] };

  let best = initial;
  const stages: FlowStage[] = [{ name: "initial", devices: best.devices, overuse: best.overuse }];
  const moves = (budget: typeof PLACING): number => movesFor(logic, budget, options.effort);
  const steps = options.flow === "integrated" ? 8 : 4;
  const during =
    (step: number, length = 1): Progress =>
    (done) =>
      progress((step + length * done) / steps);
  const improve = (
    name: FlowStage["name"],
    cooling: Cooling,
    watch: Progress,
    from?: DiodeLayout,
  ): void => {
    const live = routeAll(logic, fabric, sites, random, () => watch(0), from);
    if (!live) return;
    const layout = improveLayout(live, cooling, random, watch);
    stages.push({ name, devices: layout.devices, overuse: layout.overuse });
    if (isBetterLayout(layout, best)) best = layout;
  };

  if (options.flow !== "initial" && logic.cells.length > 0) {
    PLACEMENTS.forEach(({ name, tiles }, at) => {
      sites.restore(initial.blockOf);
      placeByDensity(
        logic,
        sites,
        { side: options.side, tiles, moves: moves(PLACING) },
        random,
        during(2 * at),
      );
      improve(
        name,
        { moves: moves(ROUTING), temperature: ROUTING_TEMPERATURE },
        during(2 * at + 1),
      );
    });
  }
  if (options.flow === "integrated" && logic.cells.length > 0) {
    sites.restore(best.blockOf);
    improve("integrated", integratedCooling(logic, moves(INTEGRATING)), during(4, 4), best);
  }
  return { ...configure(logic, fabric, best, PERFECT_CHIP, random), stages };
}

/** Moves what a chip's defects touch, keeps the rest of the layout, and anneals it briefly. */
export function mapAroundDefects(
  logic: DiodeLogic,
  base: DiodeLayout,
  chip: NanoChip,
  options: MappingOptions,
  progress: Progress,
): DiodeMapping {
  const random = new Random(options.seed);
  const fabric = diodeFabricOf(options, chip);
  const sites = new NanoblockSites(fabric, logic.cells, options.functionsPerBlock);
  if (!sites.placeLike(base.blockOf))
    return {
      outcome: unplacedOutcome(logic, fabric, options),
      reason:
        "Too few nanoblocks of this chip are alive and joined to each other. A larger grid has more.",
    };
  const live = routeAll(logic, fabric, sites, random, () => progress(0), base);
  if (!live) return NO_PATH;
  const cooling = {
    moves: movesFor(logic, MENDING, options.effort),
    temperature: MENDING_TEMPERATURE,
    reach: REACH,
  };
  return configure(logic, fabric, improveLayout(live, cooling, random, progress), chip, random);
}

/** A grid with two nanoblocks for each function, and three on its border for every two pads. */
export function roomySide({ cells }: DiodeLogic, functionsPerBlock: number): number {
  const pads = cells.filter(({ kind }) => kind !== "logic").length;
  const blocks = (cells.length - pads) / functionsPerBlock;
  return 2 + Math.ceil(Math.max(2, Math.sqrt(4 * blocks), 0.75 * pads));
}

function movesFor({ cells }: DiodeLogic, { each, most }: typeof PLACING, effort: number): number {
  return effort * Math.min(most, each * cells.length);
}

/** With fewer moves for each cell it starts cooler, since it could not regain what the heat undoes. */
function integratedCooling({ cells }: DiodeLogic, moves: number): Cooling {
  const [hottest, coldest] = INTEGRATING_TEMPERATURE;
  const patience = Math.min(1, moves / (INTEGRATING.each * cells.length));
  return {
    moves,
    temperature: [coldest + (hottest - coldest) * Math.sqrt(patience), coldest],
    reach: REACH,
  };
}

/** Only counting proves that cells cannot be placed, since those that are tried keep to one joined part. */
function unplacedOutcome(
  { cells }: DiodeLogic,
  { side, capacity }: DiodeFabric,
  { functionsPerBlock }: MappingOptions,
): MappingOutcome {
  const live = range(0, side * side).filter(
    (block) => capacity[2 * block] + capacity[2 * block + 1] > 0,
  );
  const border = live.filter((block) => isOnBorder(block % side, Math.floor(block / side), side));
  const pads = cells.filter(({ kind }) => kind !== "logic").length;
  const blocks = pads + (cells.length - pads) / functionsPerBlock;
  return pads > border.length || blocks > live.length ? "does not fit" : "undecided";
}

function routeAll(
  logic: DiodeLogic,
  fabric: DiodeFabric,
  sites: NanoblockSites,
  random: Random,
  onSignal: () => void,
  earlier?: DiodeLayout,
): LiveLayout | undefined {
  const live = new LiveLayout(logic, fabric, sites, random, earlier?.formOf);
  for (const signal of logic.signals.keys()) {
    onSignal();
    if (!live.reroute(signal, {}, earlier?.trees[signal])) return undefined;
  }
  return live;
}

function configure(
  logic: DiodeLogic,
  fabric: DiodeFabric,
  layout: DiodeLayout,
  chip: NanoChip,
  random: Random,
): DiodeMapping {
  if (layout.overuse > 0) {
    const reason = `The best layout found takes ${count(layout.overuse, "wire")} too many. Try more rows and columns, a larger grid, or more effort.`;
    return { outcome: "undecided", reason, layout };
  }
  const wiring = wiringOf(logic, fabric, layout);
  const numbered = numberWires(wiring, fabric, chip, random);
  if (!numbered) {
    const reason = "No choice of rows and columns was found that avoids the open crosspoints.";
    return { outcome: "undecided", reason, layout };
  }
  return { outcome: "routed", layout, grid: gridOf(logic, fabric, layout, wiring, numbered) };
}
