import { IntList, largest } from "../../base/arrays";
import { rowOf } from "../../base/rows";
import { chipKey, type DefectLevel, draw, drawLimit, resourceKey } from "../../engine/chip/chip";
import { DefectBlocks } from "../../engine/chip/defect-blocks";
import type { Visitor } from "../../engine/chip/defect-kinds";
import { DrawSieve } from "../../engine/chip/draw-sieve";
import { Exposure } from "../../engine/chip/exposure";
import { damagedTable, LutParts, requireKnownLuts } from "../../engine/chip/lut-damage";
import type { Bitstream } from "../../engine/cya/bitstream";
import { lutContentsOf } from "../../engine/cya/luts/lut-contents";
import { nodeCount, type NodeId, NONE } from "../../engine/fabric/graph";
import type { NetId } from "../../engine/netlist/netlist";
import type { DefectClustering } from "../../formats/process/clustering-section";
import { type DefectKind, isLutPartKind, lutBehind } from "../../formats/resource-name";

const HIGHEST_DRAW = 2 ** 32 - 1;
const UNUSED = -2;

/** A resource of the base configuration that is bad on some chip, from some defect level up. */
export interface Hit {
  readonly net: NetId;
  /** The step onto this node depends on it; `NONE` for what belongs to a LUT alone. */
  readonly node: NodeId;
  readonly draw: number;
  readonly area: number;
}

/**
 * Everything that the base configuration depends on, as a flat list. Scanning it tells which nets
 * a chip breaks, at a cost that follows the size of the design and not that of the fabric.
 */
export class BaseTargets {
  private readonly keys: Int32Array;
  private readonly nets: NetId[] = [];
  private readonly nodes: NodeId[] = [];
  private readonly areas: number[] = [];
  private readonly sites = new IntList();
  private readonly limits: Uint32Array;
  private readonly sieve: DrawSieve;
  /** By node: the one before it on the base route, `NONE` at a start, or else `UNUSED`. */
  private readonly driver: Int32Array;

  /** `worst` is the highest level that will be asked about. */
  constructor(
    bitstream: Bitstream,
    kinds: readonly DefectKind[],
    worst: DefectLevel,
    private readonly clustering?: DefectClustering,
  ) {
    const { graph, connections, paths, lutChoices } = bitstream;
    const exposure = new Exposure(graph, kinds);
    requireKnownLuts(bitstream, kinds);
    const visitParts = harmfulParts(bitstream, kinds);
    const keys = new IntList();
    this.driver = new Int32Array(nodeCount(graph)).fill(UNUSED);
    connections.driver.forEach((_, net) => {
      const addAt =
        (node: NodeId): Visitor =>
        (resource, area) => {
          keys.push(resourceKey(resource));
          this.sites.push(resource.site);
          this.nets.push(net);
          this.nodes.push(node);
          this.areas.push(area);
          return false;
        };
      for (
        let connection = connections.first[net];
        connection < connections.first[net + 1];
        connection++
      ) {
        let from = NONE;
        for (const node of rowOf(paths, connection)) {
          if (this.driver[node] === UNUSED) {
            exposure.visitStep(from, node, addAt(node));
            this.driver[node] = from;
          }
          from = node;
        }
      }
      for (const home of rowOf(lutChoices, net).subarray(0, 1))
        exposure.visitLut(home, addAt(NONE));
      visitParts(net, addAt(NONE));
    });
    this.keys = keys.view();
    this.limits = Uint32Array.from(this.areas, (area) =>
      Math.min(HIGHEST_DRAW, drawLimit(worst, area)),
    );
    // Clustering can bring any draw below its limit.
    this.sieve = new DrawSieve(this.keys, clustering ? HIGHEST_DRAW : largest(this.limits));
  }

  /** In the order of their nets. */
  hitsOn(seed: number, chip: number): Hit[] {
    const { keys, limits, sieve } = this;
    const key = chipKey(seed, chip);
    const blocks = this.clustering && new DefectBlocks(this.clustering, key);
    const hits: Hit[] = [];
    for (let at = sieve.next(key, 0); at < keys.length; at = sieve.next(key, at + 1)) {
      const plain = draw(key, keys[at]);
      const drawn = blocks ? blocks.drawAt(this.sites.items[at], plain, limits[at] + 1) : plain;
      if (drawn <= limits[at])
        hits.push({ net: this.nets[at], node: this.nodes[at], draw: drawn, area: this.areas[at] });
    }
    return hits;
  }

  /** Whether a path keeps to the base route, and meets none of a chip's hits there. */
  isUnharmed(path: ArrayLike<NodeId>, hitNodes: ReadonlySet<NodeId>): boolean {
    for (let step = 0; step < path.length; step++) {
      const from = step > 0 ? path[step - 1] : NONE;
      if (this.driver[path[step]] !== from || hitNodes.has(path[step])) return false;
    }
    return true;
  }

  /** A bridge between two wires that are both in use counts once. */
  get count(): number {
    return new Set(this.keys).size;
  }
}

/** Visits the parts of a net's LUT that its own form depends on. Bad together, the others do no harm. */
function harmfulParts(
  bitstream: Bitstream,
  kinds: readonly DefectKind[],
): (net: NetId, visit: Visitor) => void {
  if (!kinds.some(isLutPartKind)) return () => {};
  const { graph, connections, paths, lutChoices } = bitstream;
  const parts = new LutParts(bitstream.architecture.cluster.lutSize, kinds);
  return (net, visit) => {
    const contents = lutContentsOf(bitstream)[net];
    if (!contents) return;
    const { table, lutSize, usesFlipFlop } = contents;
    const home = rowOf(lutChoices, net).at(0) ?? rowOf(paths, connections.first[net])[0];
    parts.visit(lutBehind(graph.site[home]), (part, area) => {
      const harms =
        part.kind === "lut-ff" ? usesFlipFlop : damagedTable(table, lutSize, [part]) !== table;
      if (harms) visit(part, area);
    });
  };
}

export function brokenNets(hits: readonly Hit[], level: DefectLevel): NetId[] {
  return [
    ...new Set(
      hits.filter(({ draw, area }) => draw < drawLimit(level, area)).map(({ net }) => net),
    ),
  ];
}
