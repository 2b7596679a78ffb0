/** What can get where inside one type of block, whatever it holds. */
import { Memo } from "../../../base/memo";
import { rowOf } from "../../../base/rows";
import { BlockGraph, type InnerPin, type InstanceId } from "../../fabric/blocks/block-graph";
import { LUT_MODEL } from "../../fabric/blocks/block-type";
import { PinAccess, type SitedBlock } from "../../fabric/tiled/tiling";
import { type Cell, pinsFor } from "./cells";

/** How a signal from outside gets to a pin of a primitive. */
export interface PinApproach {
  /** One of `PinAccess`, or 0 if only another primitive of the block can drive it. */
  readonly access: number;
  /** Whether an empty LUT has to pass it on. */
  readonly passesLut: boolean;
}

/** A pin takes the first that it can. Only a clock pin can take the first of all. */
const PREFERENCE = [PinAccess.clock, PinAccess.channels, PinAccess.global, PinAccess.directLink];
const ANY_ACCESS = 15;

const REACHES = new Memo<BlockReach>();

const SHAPES = new Memo<string>();

/** Equal for hard cells that fit the same primitives. */
function shapeOf(cell: Cell): string {
  return SHAPES.get(cell, "", () =>
    [
      cell.model,
      ...[...cell.inputs, ...cell.outputs].map(({ port, bit }) => `${port} ${bit}`),
    ].join(),
  );
}

export class BlockReach {
  readonly graph: BlockGraph;
  private readonly reached = new Map<number, Uint8Array>();
  private readonly approaches: PinApproach[] = [];
  private readonly partners = new Map<InnerPin, ReadonlySet<InnerPin>>();
  private readonly partnerPrimitives: InstanceId[][] = [];
  private readonly fits = new Map<string | number, InstanceId[]>();
  private readonly feeders: InstanceId[][] = [];
  private readonly exits = new Map<number, InnerPin[]>();

  static of(block: SitedBlock): BlockReach {
    return REACHES.get(block, "", () => new BlockReach(block));
  }

  private constructor(readonly block: SitedBlock) {
    this.graph = BlockGraph.of(block.type);
  }

  /** The block's own pins of one direction that have any of these bits of `PinAccess`. */
  outerPins(isOutput: boolean, access: number): InnerPin[] {
    const { graph, block } = this;
    return graph
      .pinsOf(0)
      .filter(
        (pin) => (graph.port[pin].kind === "output") === isOutput && block.access[pin] & access,
      );
  }

  /** By pin: 1 if a signal can get there from the output of a primitive. */
  from(source: InnerPin, passesLut: boolean): Uint8Array {
    return this.reachedFrom(2 * source + Number(passesLut), () => [source], passesLut);
  }

  fromOutside(passesLut: boolean, access = ANY_ACCESS): Uint8Array {
    const key = -2 * access + Number(passesLut);
    return this.reachedFrom(key, () => this.outerPins(false, access), passesLut);
  }

  approachTo(pin: InnerPin): PinApproach {
    let approach = this.approaches.at(pin);
    if (!approach) {
      const access =
        PREFERENCE.slice(this.graph.port[pin].kind === "clock" ? 0 : 1).find(
          (one) => this.fromOutside(true, one)[pin],
        ) ?? 0;
      approach = { access, passesLut: access === 0 || !this.fromOutside(false, access)[pin] };
      this.approaches[pin] = approach;
    }
    return approach;
  }

  /** The pins with all of these bits of `PinAccess` by which an output of a primitive can leave. */
  exitsOf(source: InnerPin, access: number, passesLut = false): InnerPin[] {
    const key = 32 * source + 2 * access + Number(passesLut);
    let pins = this.exits.get(key);
    if (!pins) {
      pins = this.outerPins(true, access).filter(
        (pin) => (this.block.access[pin] & access) === access && this.from(source, passesLut)[pin],
      );
      this.exits.set(key, pins);
    }
    return pins;
  }

  /**
   * The inputs of primitives that an output is meant to drive: those that a pack pattern leads to,
   * and those that the channels cannot reach as well.
   */
  partnersOf(source: InnerPin): ReadonlySet<InnerPin> {
    let pins = this.partners.get(source);
    if (!pins) {
      const { graph } = this;
      const patterned = this.alongPatterns(source);
      const open = this.fromOutside(false, ANY_ACCESS & ~PinAccess.directLink);
      const reached = this.from(source, false);
      pins = new Set(
        graph.primitives
          .flatMap((primitive) => graph.pinsOf(primitive, "input"))
          .filter((pin) => reached[pin] && (patterned.has(pin) || !open[pin])),
      );
      this.partners.set(source, pins);
    }
    return pins;
  }

  partnerPrimitivesOf(source: InnerPin): readonly InstanceId[] {
    return (this.partnerPrimitives[source] ??= [
      ...new Set([...this.partnersOf(source)].map((pin) => this.graph.owner[pin])),
    ]);
  }

  /** The LUTs that could pass a signal on to a pin. */
  lutsBefore(pin: InnerPin): readonly InstanceId[] {
    const { graph } = this;
    return (this.feeders[pin] ??= graph.primitives.filter(
      (lut) =>
        graph.instances[lut].type.model?.name === LUT_MODEL &&
        this.from(graph.pinsOf(lut, "output")[0], false)[pin],
    ));
  }

  /** Those of the cell's model that have all its pins. */
  primitivesFor(cell: Cell): readonly InstanceId[] {
    const isHard = !cell.model.startsWith(".");
    const key = isHard ? shapeOf(cell) : cell.model === LUT_MODEL ? cell.inputs.length : -1;
    let found = this.fits.get(key);
    if (!found) {
      const { graph } = this;
      const pins = [...cell.inputs, ...cell.outputs];
      found = graph.primitives.filter(
        (primitive) =>
          graph.instances[primitive].type.model?.name === cell.model &&
          pins.every(
            (pin) =>
              pinsFor(graph, { primitive, lane: 0 }, pin).length >
              (cell.model === LUT_MODEL ? pin.bit : 0),
          ),
      );
      this.fits.set(key, found);
    }
    return found;
  }

  /** One over the number of such primitives that the block has in their mode. */
  shareOf(primitive: InstanceId): number {
    const { instances } = this.graph;
    let copies = 1;
    for (let at = primitive; at > 0; at = instances[at].parent) copies *= instances[at].type.copies;
    return 1 / copies;
  }

  private reachedFrom(key: number, starts: () => InnerPin[], passesLut: boolean): Uint8Array {
    let reached = this.reached.get(key);
    if (!reached) this.reached.set(key, (reached = this.graph.reachedFrom(starts(), passesLut)));
    return reached;
  }

  /** As in VPR, a pattern carries on over an edge that is the only way. */
  private alongPatterns(source: InnerPin): Set<InnerPin> {
    const { graph } = this;
    const isMarked = new Map([[source, false]]);
    for (const [pin, wasMarked] of isMarked) {
      const edges = rowOf(graph.outOf, pin);
      for (const edge of edges) {
        const to = graph.to[edge];
        const isOnlyWay = edges.length === 1 || rowOf(graph.into, to).length === 1;
        if (graph.isThroughLut(edge) || isMarked.has(to)) continue;
        if (graph.isPackPattern[edge] || isOnlyWay)
          isMarked.set(to, wasMarked || graph.isPackPattern[edge]);
      }
    }
    return new Set([...isMarked].flatMap(([pin, marked]) => (marked ? pin : [])));
  }
}
