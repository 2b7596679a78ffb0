/** Timing-driven placement: an analytic start, and then simulated annealing. */
import {
  anneal,
  type Annealable,
  geometricBetween,
  isAccepted,
  ROUNDS,
} from "../../../base/annealing";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import { groupByKey, rowsOf } from "../../../base/rows";
import { Floorplan } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import { lackOf, roomIn } from "../../fabric/grid-size";
import { isBlockDesign } from "../blocks/block-design";
import type { BlockId } from "../connections";
import type { PackedDesign, PlacedDesign } from "../design";
import { sweepKeys } from "../sweep-order";
import { placeAnalytically } from "./analytic-start";
import type { Chain } from "./chains";
import { chooseGrid, needOf } from "./choose-grid";
import { ConnectionHops } from "./connection-hops";
import { Facing } from "./facing";
import { HopTables } from "./hop-tables";
import { PlacementState, tileCount } from "./placement-state";
import { TimingCost } from "./timing-cost";
import { blocksByNet, WireCost } from "./wire-cost";

interface Manner {
  /** A factor on the moves. */
  readonly effort: number;
  /** In mean nets: the worsening that a move gets away with about one time in three. */
  readonly temperature: readonly [number, number];
  readonly timingShare: number;
  readonly temperaturesPerAnalysis: number;
  /** In mean nets: the most that one wire of delay on one connection counts for. */
  readonly mostPull: number;
  /** The share of the schedule that has moves towards a block's neighbours. */
  readonly directedPart: number;
}

/**
 * Wires are most of the delay between plain clusters, so timing counts for more there. It then takes
 * a limit on its pull, or the critical paths of a large design gather in one crowded spot, and a calm
 * end, or long moves keep making new ones. Hard blocks need heat to move at all, and filled blocks take
 * longer to pack than to place anyway.
 */
const MANNERS = {
  clusters: {
    effort: 1,
    temperature: [1.2, 0.025],
    timingShare: 0.42,
    temperaturesPerAnalysis: 1,
    mostPull: 3,
    directedPart: 0.7,
  },
  filledBlocks: {
    effort: 2.5,
    temperature: [5, 0.035],
    timingShare: 0.22,
    temperaturesPerAnalysis: 2,
    mostPull: Infinity,
    directedPart: 1,
  },
} satisfies Record<string, Manner>;
/** How far below the critical path a path still counts, as a share of it: at the start and the end. */
const SOFTNESS = [0.05, 0.025] as const;
/** At each temperature, a block gets the cube root of their number in moves, up to so many. */
const MOST_MOVES_PER_BLOCK = 9;
/** They take no time to speak of, and make a tiny design depend less on its seed. */
const LEAST_MOVES = 600;
/** A pad has one net and moves along a ring, so it counts for less than a cluster. */
const PAD_EFFORT = 0.3;
/** Pads that huddle in a few tiles overload the one channel beside them, so a tile takes only so many. */
const PAD_CROWDING = 1.4;
const LEAST_PADS_PER_TILE = 2;
/** In tiles: the least and the most that a blind move spans. */
const REACH = [2, 4] as const;
/** Moves towards a block's neighbours untangle a large design far sooner than blind ones. */
const DIRECTED_SHARE = 0.45;
const DIRECTED_REACH = 1;
/** Moves are drawn from so many neighbouring blocks at a time, in a window that sweeps the die. */
const WINDOW = 32;

/** Filled blocks may come back with their elements in other places. */
export function place(
  design: PackedDesign,
  seed: number,
  progress: Progress,
): Pick<PlacedDesign, "placement" | "inside"> {
  const grid = chooseGrid(design);
  const state = new PlacementState(design, grid, padsPerTile(design, grid));
  const random = new Random(seed);
  state.scatter(random);
  if (design.connections.net.length === 0) return { placement: state.placement() };
  const nets = blocksByNet(design.connections);
  if (!placeAnalytically(state, rowsOf(nets), progress)) state.scatter(random);
  const floorplan = Floorplan.of(design.architecture, grid);
  const hops = new ConnectionHops(design, floorplan, new HopTables(design.architecture, grid));
  const facing = isBlockDesign(design) ? new Facing(design, hops) : undefined;
  const exitPins = facing?.settledExits() ?? design.connections.driver.map(() => NONE);
  const timing = new TimingCost(design, hops, exitPins, state);
  new Annealer(design, state, new WireCost(nets, state), timing, random).anneal(progress);
  const placement = state.placement();
  return facing ? { placement, inside: facing.turnTowardsSinks(state) } : { placement };
}

function padsPerTile(design: PackedDesign, grid: Grid): number {
  const floorplan = Floorplan.of(design.architecture, grid);
  const needed = { ...needOf(design), clusters: 0, blocks: [] };
  const evenShare = needed.pads / Math.max(1, tileCount(floorplan.padSpots()));
  let most = Math.max(LEAST_PADS_PER_TILE, Math.ceil(PAD_CROWDING * evenShare));
  while (lackOf(roomIn(floorplan.padSpots(most)), needed)) most++;
  return most;
}

class Annealer implements Annealable {
  private readonly moves: number;
  private readonly manner: Manner;
  /** The blocks in the order of the sweep, and the moves made of it. */
  private sweep: Int32Array = new Int32Array(0);
  private swept = 0;
  private temperatures = 0;
  private directedShare = DIRECTED_SHARE;
  /** Turn each cost into a share of the whole, counted in mean nets. */
  private wireScale = 0.5;
  private timingScale = 0.5;

  constructor(
    design: PackedDesign,
    private readonly state: PlacementState,
    private readonly wires: WireCost,
    private readonly timing: TimingCost,
    private readonly random: Random,
  ) {
    const clusters = design.packing.length;
    const blocks = clusters + PAD_EFFORT * (state.x.length - clusters);
    const perBlock = Math.min(MOST_MOVES_PER_BLOCK, Math.cbrt(blocks));
    this.manner = MANNERS[isBlockDesign(design) ? "filledBlocks" : "clusters"];
    this.moves = Math.ceil(this.manner.effort * Math.max(LEAST_MOVES, blocks * perBlock));
  }

  anneal(progress: Progress): void {
    const { temperature } = this.manner;
    anneal(this, { moves: ROUNDS * this.moves, temperature, reach: REACH }, progress);
  }

  prepare(done: number): void {
    const { timingShare, temperaturesPerAnalysis, mostPull, directedPart } = this.manner;
    this.startSweep();
    this.directedShare = done <= directedPart ? DIRECTED_SHARE : 0;
    if (this.temperatures++ % temperaturesPerAnalysis > 0) return;
    const nets = this.wires.netCount;
    const timingCost = this.timing.reweigh(geometricBetween(SOFTNESS, done));
    this.wireScale = ((1 - timingShare) * nets) / this.wires.total();
    this.timingScale = timingCost > 0 ? (timingShare * nets) / timingCost : 0;
    this.timing.limitPull(mostPull / this.timingScale);
  }

  /** Swaps a random block with whatever is at a spot near it, and keeps that if it is good enough. */
  tryMove(temperature: number, reach: number): boolean {
    const { state, wires, random } = this;
    const block = this.nextBlock();
    const chain = state.chainOf[block];
    if (state.idlePads.size > 0 && state.idlePads.has(block)) return false;
    if (chain) return this.tryChain(chain, temperature, reach);
    const from = state.spotOf[block];
    const to = this.target(block, reach);
    const other = state.occupant[to];
    if (to === from || (other !== NONE && (state.chainOf[other] || !state.suits(other, from))))
      return false;
    const oldX = state.x[block];
    const oldY = state.y[block];
    if (isAccepted(this.swap(block, to), temperature, random)) {
      wires.commit(block, oldX, oldY, other);
      return true;
    }
    state.put(block, from);
    state.put(other, to);
    return false;
  }

  private startSweep(): void {
    const { keys, keyCount } = sweepKeys(this.state);
    this.sweep = groupByKey(keys, keyCount).items;
    this.swept = 0;
  }

  private nextBlock(): BlockId {
    const { sweep } = this;
    const start = Math.floor((this.swept++ * sweep.length) / this.moves);
    return sweep[(start + this.random.below(Math.min(WINDOW, sweep.length))) % sweep.length];
  }

  /** Either near where the block is, or near where its nets pull it. */
  private target(block: BlockId, reach: number): number {
    const { state, wires, random } = this;
    return random.unit() < this.directedShare
      ? state.spotAround(block, wires.centreOfNeighbours(block, random), DIRECTED_REACH, random)
      : state.spotNear(block, reach, random);
  }

  /** A chain moves as a whole, by one swap for each member. */
  private tryChain(chain: Chain, temperature: number, reach: number): boolean {
    const { state, wires, random } = this;
    const targets = state.spotsFrom(chain, this.target(chain[0].block, reach));
    if (!targets || targets[0] === state.spotOf[chain[0].block]) return false;
    const canGiveWay = (other: BlockId): boolean => {
      const its = other === NONE ? undefined : state.chainOf[other];
      // Another chain would come apart, unless it lies under this one member for member.
      if (its)
        return (
          its === chain ||
          (its.length <= chain.length &&
            its.every(({ block }, member) => state.spotOf[block] === targets[member]))
        );
      return other === NONE || chain.every(({ block }) => state.suits(other, state.spotOf[block]));
    };
    const others = targets.map((spot) => state.occupant[spot]);
    if (!others.every(canGiveWay)) return false;

    const swapForGood = (block: BlockId, to: number): number => {
      if (state.spotOf[block] === to) return 0;
      const [oldX, oldY, other] = [state.x[block], state.y[block], state.occupant[to]];
      const change = this.swap(block, to);
      wires.commit(block, oldX, oldY, other);
      return change;
    };
    const undo: [BlockId, number][] = [];
    let change = 0;
    chain.forEach(({ block }, member) => {
      undo.unshift([block, state.spotOf[block]]);
      change += swapForGood(block, targets[member]);
    });
    const areWhole = others.every((other) => other === NONE || state.isWhole(state.chainOf[other]));
    if (areWhole && isAccepted(change, temperature, random)) return true;
    for (const [block, from] of undo) swapForGood(block, from);
    return false;
  }

  /** Returns the change in cost. The wires have yet to be committed. */
  private swap(block: BlockId, to: number): number {
    const { state, wires, timing } = this;
    const from = state.spotOf[block];
    const other = state.occupant[to];
    const oldX = state.x[block];
    const oldY = state.y[block];
    state.put(block, to);
    state.put(other, from);

    const wireChange = wires.propose(block, oldX, oldY, other);
    let timingChange = timing.propose(block, oldX, oldY, other);
    if (other !== NONE)
      timingChange += timing.propose(other, state.x[block], state.y[block], block);
    return wireChange * this.wireScale + timingChange * this.timingScale;
  }
}
