/**
 * A pin reaches only a few tracks, so from one output pin a sink may be two wires away, and from
 * the next one five. Placement cannot know which, since that changes with the width. So once a
 * design is routed, the ends of its critical connections try the other pins close by.
 */
import { range, sum } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { rowsOf } from "../../../base/rows";
import { sinkBehind } from "../../fabric/graph";
import type { BlockDesign } from "../blocks/block-design";
import type { ConnectionId } from "../connections";
import { basePath, type RoutedDesign } from "../design";
import { type RoutedTiming, routedTiming } from "../timing/routed-timing";
import { FastestPaths } from "./fastest-paths";
import { type Mover, Movers } from "./movers";
import { pathDelay } from "./node-costs";
import { route } from "./pathfinder";
import { terminalsOf } from "./terminals";

const ROUNDS = 8;
const CONNECTIONS_PER_ROUND = 150;
/** These are in wires of delay. The slack up to which a connection is tried, or searched when it moves. */
const CRITICAL_SLACK = 1.5;
const NEAR_SLACK = 4;
/** The slack with which a connection counts for e times less. */
const SOFTNESS = 1;
const LEAST_GAIN = 0.5;
/** A connection over one wire has nothing to gain. */
const SHORTEST_PATH = 3;

type Design = RoutedDesign & BlockDesign;

/** Never slower than the design was. */
export function refitted(design: Design, progress: Progress): Design {
  let [current, timing] = [design, routedTiming(design)];
  let best = { design, criticalPath: timing.criticalPath };
  const fastest = new FastestPaths(design.graph);
  for (let round = 0; round < ROUNDS; round++) {
    const movers = new Movers(current);
    if (!new Trader(current, timing, movers, fastest).trade(progress)) break;
    const next = rerouted(current, movers, progress);
    if (!next) break;
    [current, timing] = [next, routedTiming(next)];
    if (timing.criticalPath < best.criticalPath)
      best = { design: current, criticalPath: timing.criticalPath };
  }
  return best.design;
}

function rerouted(design: Design, movers: Movers, progress: Progress): Design | undefined {
  const { graph, connections } = design;
  const moved = movers.moved();
  const { sources, sink } = terminalsOf(moved, graph);
  const kept = Array.from(connections.net, (net, at) => {
    const path = basePath(design, at);
    const fits =
      Array.from(sources[net]).includes(path[0]) &&
      sinkBehind(graph, path[path.length - 1]) === sink[at];
    return fits ? path : [];
  });
  const { paths, isLegal } = route(moved, graph, {
    start: rowsOf(kept),
    progress: () => progress(1),
  });
  return isLegal ? { ...moved, graph, paths } : undefined;
}

class Trader {
  private readonly before: Pick<Movers, "source" | "sink">;
  /** By connection, in wires of delay. */
  private readonly slack: Float64Array;

  constructor(
    private readonly design: Design,
    timing: RoutedTiming,
    private readonly movers: Movers,
    private readonly fastest: FastestPaths,
  ) {
    this.before = { source: movers.source.slice(), sink: movers.sink.slice() };
    this.slack = timing.slack.map((seconds) => seconds / fastest.costs.unit);
  }

  /** False if nothing has moved. */
  trade(progress: Progress): boolean {
    const { design, slack } = this;
    const critical = range(0, slack.length)
      .filter((at) => slack[at] < CRITICAL_SLACK && basePath(design, at).length > SHORTEST_PATH)
      .sort((a, b) => slack[a] - slack[b])
      .slice(0, CONNECTIONS_PER_ROUND);
    let hasMoved = false;
    for (const connection of critical) {
      progress(1);
      for (const mover of this.movers.of(connection))
        for (const place of mover.choices())
          hasMoved = this.trySwap(mover, place, connection) || hasMoved;
    }
    return hasMoved;
  }

  /** Keeps the swap if it makes the connection faster, and others lose less by it. */
  private trySwap(mover: Mover, to: number, connection: ConnectionId): boolean {
    const from = mover.place();
    const other = mover.peers.find((peer) => peer.place() === to);
    if (to === from || (other && !other.choices().includes(from))) return false;
    const costOfBoth = (): number => this.costOf(mover) + (other ? this.costOf(other) : 0);
    const [change, cost] = [this.changeOf(connection), costOfBoth()];
    mover.moveTo(to);
    other?.moveTo(from);
    if (this.changeOf(connection) < change - LEAST_GAIN && costOfBoth() < cost) return true;
    mover.moveTo(from);
    other?.moveTo(to);
    return false;
  }

  private costOf({ connections }: Mover): number {
    return sum(connections.map((at) => Math.exp((this.changeOf(at) - this.slack[at]) / SOFTNESS)));
  }

  /** How much slower a connection is now than as it was routed. */
  private changeOf(at: ConnectionId): number {
    const { before, fastest } = this;
    const { source, sink } = this.movers;
    if (source[at] === before.source[at] && sink[at] === before.sink[at]) return 0;
    if (this.slack[at] > NEAR_SLACK) return 1;
    return (
      fastest.delayBetween(source[at], sink[at]) -
      pathDelay(fastest.costs, basePath(this.design, at))
    );
  }
}
