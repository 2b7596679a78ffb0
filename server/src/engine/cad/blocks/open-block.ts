/** A block that is being filled: which cells sit where, and the requests that they make of its router. */
import { AS_CELL, type InnerPin, type InstanceId } from "../../fabric/blocks/block-graph";
import { NONE } from "../../fabric/graph";
import { PinAccess, type SitedBlock } from "../../fabric/tiled/tiling";
import type { NetId } from "../../netlist/netlist";
import { BlockReach } from "./block-reach";
import { BlockRouter, type InnerSink, type NetRequest } from "./block-router";
import { type CellList, type CellPin, isConstant, pinsFor, type Seat } from "./cells";
import type { FilledBlock } from "./filled-block";

interface CountedRequest extends NetRequest {
  /** The pins in the block that read the net, and those of them that a direct link would feed. */
  readonly readers: number;
  readonly linkedReaders: number;
}

type Draft = { -readonly [Key in keyof CountedRequest]: CountedRequest[Key] };

/** What is already settled about a block that is routed again. */
export interface WiringTerms {
  entries?(net: NetId): readonly InnerPin[] | undefined;
  /** `NONE` keeps the net inside. */
  exit?(net: NetId): InnerPin | undefined;
  favoured?(net: NetId): ReadonlySet<InnerPin> | undefined;
  /** Narrows or weighs the pins that may serve an input of a cell. */
  choose?(seat: Seat, input: CellPin, sink: InnerSink): InnerSink;
}

export interface PackedCells extends CellList {
  /** By net: how many of the pins that read it can be fed only along a chain. */
  readonly linkedReaderCount: Int32Array;
  /** By cell: the nets that it reads on pins which the channels reach. */
  readonly channelNets: readonly (readonly NetId[])[];
}

const UNUSED: CountedRequest = {
  source: NONE,
  sinks: [],
  mustLeave: false,
  readers: 0,
  linkedReaders: 0,
};

/** Passes of negotiation: for a cell that could as well go elsewhere, and for one that cannot. */
export const [BRIEFLY, PATIENTLY] = [8, 300];

export class OpenBlock {
  readonly reach: BlockReach;
  readonly seats: Seat[] = [];
  /** By instance: the seats in it. */
  readonly seatsIn: Seat[][];
  private readonly router: BlockRouter<CountedRequest>;

  constructor(
    readonly type: number,
    block: SitedBlock,
    private readonly list: PackedCells,
  ) {
    this.reach = BlockReach.of(block);
    this.router = new BlockRouter(this.reach);
    this.seatsIn = this.reach.graph.instances.map(() => []);
  }

  clear(): void {
    this.router.rollBack(0);
  }

  /** Undoes all that `attempt` did, unless it succeeds. */
  attempt(attempt: () => boolean): boolean {
    const { mark } = this.router;
    const isDone = attempt();
    if (!isDone) this.router.rollBack(mark);
    return isDone;
  }

  /** Whether it is empty, and the modes around it leave it a place. An empty LUT may still serve as a wire. */
  isFree(primitive: InstanceId): boolean {
    const { instances } = this.reach.graph;
    if (this.seatsIn[primitive].length > 0) return false;
    for (let at = primitive; at > 0; at = instances[at].parent) {
      if (!this.router.allows(instances[at].parent, instances[at].parentMode)) return false;
    }
    return true;
  }

  servesAsWire(primitive: InstanceId): boolean {
    return !this.router.allows(primitive, AS_CELL);
  }

  /** The output of a primitive that drives a net here, or `NONE`. */
  sourceOf(net: NetId): InnerPin {
    return this.requestOf(net).source;
  }

  readersOf(net: NetId): number {
    return this.requestOf(net).readers;
  }

  sinksOf(net: NetId): readonly InnerSink[] {
    return this.requestOf(net).sinks;
  }

  /** Seats all the cells and routes their nets, or else changes nothing. */
  trySeat(seats: readonly Seat[], passes: number, terms: WiringTerms = {}): boolean {
    return this.attempt(() => {
      const requests = this.requestsWith(seats, terms);
      // A LUT may have been passing on the very net that its cell now drives.
      for (const [net, { source }] of requests)
        if (source !== this.sourceOf(net)) this.router.release(net);
      return seats.every((seat) => this.take(seat)) && this.router.route(requests, passes);
    });
  }

  filled(): FilledBlock {
    const trees = [...this.router.nets].sort(([a], [b]) => a - b);
    const [pins, nets, edges] = [0, 1, 2].map((): number[] => []);
    for (const [net, tree] of trees) {
      pins.push(...tree.pins);
      edges.push(...tree.edges);
      while (nets.length < pins.length) nets.push(net);
    }
    return {
      type: this.type,
      seats: [...this.seats],
      pins: new Int32Array(pins),
      nets: new Int32Array(nets),
      edges: new Int32Array(edges),
    };
  }

  private requestOf(net: NetId): CountedRequest {
    return this.router.nets.get(net)?.request ?? UNUSED;
  }

  private take(seat: Seat): boolean {
    const { router, seatsIn } = this;
    const { graph } = this.reach;
    const lineage = graph.lineageOf(seat.primitive);
    if (seatsIn[seat.primitive].some(({ lane }) => lane === seat.lane)) return false;
    for (const [rank, instance] of lineage.entries()) {
      const mode = rank === 0 ? AS_CELL : graph.instances[lineage[rank - 1]].parentMode;
      if (!router.allows(instance, mode)) return false;
      router.claim(instance, mode);
    }
    const lists = [this.seats, ...lineage.map((instance) => seatsIn[instance])];
    for (const list of lists) list.push(seat);
    router.onRollBack(() => lists.forEach((list) => list.pop()));
    return true;
  }

  private requestsWith(seats: readonly Seat[], terms: WiringTerms): Map<NetId, CountedRequest> {
    const { reach, list } = this;
    const requests = new Map<NetId, Draft>();
    const draftOf = (net: NetId): Draft => {
      let draft = requests.get(net);
      if (draft) return draft;
      const { source, sinks, exit, mustLeave, readers, linkedReaders } = this.requestOf(net);
      const [entries, favoured] = [terms.entries?.(net), terms.favoured?.(net)];
      draft = { source, sinks, exit, mustLeave, readers, linkedReaders, entries, favoured };
      requests.set(net, draft);
      return draft;
    };
    for (const seat of seats) {
      for (const input of list.cells[seat.cell].inputs) {
        const request = draftOf(input.net);
        const pins = pinsFor(reach.graph, seat, input);
        const { access, passesLut } = reach.approachTo(pins[0]);
        const sink = { pins, access, passesLut };
        // The slices of a memory share its address and control pins.
        if (!request.sinks.some((other) => other.pins[0] === pins[0]))
          request.sinks = [...request.sinks, terms.choose?.(seat, input, sink) ?? sink];
        request.readers++;
        if (access === 0 || access === PinAccess.directLink) request.linkedReaders++;
      }
      for (const output of list.cells[seat.cell].outputs)
        draftOf(output.net).source = pinsFor(reach.graph, seat, output)[0];
    }
    for (const [net, request] of requests)
      if (request.source !== NONE)
        Object.assign(request, this.leaving(net, request, terms.exit?.(net)));
    return requests;
  }

  private leaving(
    net: NetId,
    { source, readers, linkedReaders, exit }: CountedRequest,
    settled?: InnerPin,
  ): Pick<NetRequest, "exit" | "mustLeave"> {
    const { reach, list } = this;
    const outside = list.readerCount[net] - readers;
    const linked = isConstant(list, net)
      ? 0
      : Math.max(0, list.linkedReaderCount[net] - linkedReaders);
    const access =
      (linked > 0 ? PinAccess.directLink : 0) |
      (linked > 0 && linked === outside ? 0 : PinAccess.channels);
    const passesLut = reach.exitsOf(source, access).length === 0;
    if (settled === NONE) return { exit: undefined, mustLeave: false };
    const pins = settled === undefined ? reach.exitsOf(source, access, passesLut) : [settled];
    return {
      exit: exit?.pins === pins ? exit : { pins, access: 0, passesLut },
      mustLeave: outside > 0 || settled !== undefined,
    };
  }
}
