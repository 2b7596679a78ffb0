/** Timing-driven placement by simulated annealing. */
import {
  anneal,
  type Annealable,
  geometricBetween,
  isAccepted,
  ROUNDS,
} from "../../../base/annealing";
import { sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { Random } from "../../../base/random";
import { buildGraph } from "../../fabric/build-graph";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import type { Grid } from "../../fabric/grid";
import { lackOf, roomIn } from "../../fabric/grid-size";
import type { BlockId } from "../connections";
import type { PackedDesign, Placement } from "../design";
import { marginOf, measureFromPins } from "../route/lookahead";
import { nodeCosts } from "../route/node-costs";
import { SlowTiles } from "../slow-tiles";
import type { Chain } from "./chains";
import { chooseGrid, needOf } from "./choose-grid";
import { PlacementState, tileCount } from "./placement-state";
import { type TileDelays, TimingCost } from "./timing-cost";
import { WireCost } from "./wire-cost";

const TIMING_SHARE = 0.33;
/** How far below the critical path a path still counts, as a share of it: at the start and the end. */
const SOFTNESS = [0.1, 0.025] as const;
/** In mean nets: the worsening that a move gets away with about one time in three. */
const TEMPERATURE = [0.7, 0.02] as const;
/** Moves at each temperature, per block to the power of 4/3. */
const EFFORT = 2;
/** From about 4,000 blocks on, the time grows only in step with the design. */
const MOST_MOVES_PER_BLOCK = 32;
/** A pad has one net and moves along a ring, so it counts for less than a cluster. */
const PAD_EFFORT = 0.3;
/** Pads that huddle in a few tiles overload the one channel beside them, so a tile takes only so many. */
const PAD_CROWDING = 1.4;
const LEAST_PADS_PER_TILE = 2;
const LEAST_REACH = 2;
/** Enough tracks for every stagger of the usual segments. */
const SAMPLE_WIDTH = 16;
/** Delay grows evenly beyond so many tiles, so a larger die is measured on a part of it. */
const SAMPLE_SIDE = 28;

export function place(design: PackedDesign, seed: number, progress: Progress): Placement {
  const grid = chooseGrid(design);
  const state = new PlacementState(design, grid, padsPerTile(design, grid));
  const random = new Random(seed);
  state.scatter(random);
  if (design.connections.net.length > 0) new Annealer(design, state, random).anneal(progress);
  return state.placement();
}

function padsPerTile(design: PackedDesign, grid: Grid): number {
  const floorplan = Floorplan.of(design.architecture, grid);
  const needed = { ...needOf(design), clusters: 0, blocks: [] };
  const evenShare = needed.pads / Math.max(1, tileCount(floorplan.padSpots()));
  let most = Math.max(LEAST_PADS_PER_TILE, Math.ceil(PAD_CROWDING * evenShare));
  while (lackOf(roomIn(floorplan.padSpots(most)), needed)) most++;
  return most;
}

/** One that can drive a net: if possible a cluster, away from the edge of the die. */
function typicalDriver(floorplan: Floorplan): Spot | undefined {
  const { width, height } = floorplan.grid;
  const clusters = floorplan.spotsFor("cluster");
  const inner = clusters.find(({ x, y }) => x >= marginOf(width) && y >= marginOf(height));
  return inner ?? clusters.at(0) ?? floorplan.spotsFor("input").at(0);
}

function tileDelays({ architecture, tileFactors }: PackedDesign, grid: Grid): TileDelays {
  const part = {
    width: Math.min(grid.width, SAMPLE_SIDE),
    height: Math.min(grid.height, SAMPLE_SIDE),
  };
  const given = architecture.tiling?.givenChannels;
  const [{ sample, driver }] = (given ? [grid] : [part, grid]).flatMap((sample) => {
    const driver = typicalDriver(Floorplan.of(architecture, sample));
    return driver ? { sample, driver } : [];
  });
  const graph = buildGraph(architecture, sample, {
    base: given?.tracks ?? SAMPLE_WIDTH,
    reserved: 0,
  });
  const costs = nodeCosts(graph);
  const tables = measureFromPins(graph, costs, driver, grid);
  const { stride, delay } = tables[0];
  // The mean over the pins, since not every net can have the one that faces its sink.
  const seconds = Float64Array.from(
    delay,
    (_, at) => (costs.unit * sum(tables.map((table) => table.delay[at]))) / tables.length,
  );
  const { clusterInputToLut, lut, lutToClusterOutput } = architecture.delays;
  const logic = clusterInputToLut + lut + lutToClusterOutput;
  return { stride, seconds, slow: tileFactors && new SlowTiles(grid, tileFactors, logic) };
}

class Annealer implements Annealable {
  private readonly wires: WireCost;
  private readonly timing: TimingCost;
  private readonly moves: number;
  /** Turn each cost into a share of the whole, counted in mean nets. */
  private wireScale = 0.5;
  private timingScale = 0.5;

  constructor(
    design: PackedDesign,
    private readonly state: PlacementState,
    private readonly random: Random,
  ) {
    const clusters = design.packing.length;
    const blocks = clusters + PAD_EFFORT * (state.x.length - clusters);
    this.moves = Math.ceil(blocks * Math.min(MOST_MOVES_PER_BLOCK, EFFORT * Math.cbrt(blocks)));
    this.wires = new WireCost(design.connections, state);
    this.timing = new TimingCost(design, tileDelays(design, state.grid), state.x, state.y);
  }

  anneal(progress: Progress): void {
    const { grid } = this.state;
    const reach = [LEAST_REACH, Math.max(grid.width, grid.height)] as const;
    anneal(this, { moves: ROUNDS * this.moves, temperature: TEMPERATURE, reach }, progress);
  }

  prepare(done: number): void {
    const nets = this.wires.netCount;
    const timingCost = this.timing.reweigh(geometricBetween(SOFTNESS, done));
    this.wireScale = ((1 - TIMING_SHARE) * nets) / this.wires.total();
    this.timingScale = timingCost > 0 ? (TIMING_SHARE * nets) / timingCost : 0;
  }

  /** Swaps a random block with whatever is at a spot near it, and keeps that if it is good enough. */
  tryMove(temperature: number, reach: number): boolean {
    const { state, wires, random } = this;
    const block = random.below(state.x.length);
    const chain = state.chainOf[block];
    if (state.idlePads.size > 0 && state.idlePads.has(block)) return false;
    if (chain) return this.tryChain(chain, temperature, reach);
    const from = state.spotOf[block];
    const to = state.spotNear(block, reach, random);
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

  /** A chain moves as a whole, by one swap for each member. */
  private tryChain(chain: Chain, temperature: number, reach: number): boolean {
    const { state, wires, random } = this;
    const targets = state.spotsFrom(chain, state.spotNear(chain[0].block, reach, random));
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
