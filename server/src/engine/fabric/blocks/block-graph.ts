/**
 * The inside of a block with all its modes at once: every pin of every instance, and the edges
 * between them.
 *
 * Invariant: instances and pins are numbered depth first, and bitstreams store those numbers. So
 * all that lies in an instance is one run of numbers, and two of one type differ by an offset.
 */
import { range } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { groupByKey, rowOf, type Rows } from "../../../base/rows";
import { NONE } from "../graph";
import {
  type BlockPort,
  type BlockType,
  firstPinOfPort,
  type IndexRun,
  type Interconnect,
  LUT_MODEL,
  type PairDelays,
  type PinPairs,
  type PinRun,
  type RegisterDelay,
} from "./block-type";

export type InstanceId = number;
export type InnerPin = number;
export type InnerEdge = number;

export type RegisterKind = "setups" | "clockToOutputs";

export interface Instance {
  readonly type: BlockType;
  readonly parent: InstanceId;
  /** The mode of its parent in which it exists, and which of its type it is there. */
  readonly parentMode: number;
  readonly copy: number;
  readonly depth: number;
  readonly firstPin: InnerPin;
  readonly pins: Readonly<Record<BlockPort["kind"] | "all", InnerPin[]>>;
  /** One past the last instance inside it. */
  end: InstanceId;
}

/** The two modes of a primitive. An empty LUT can pass one of its inputs on. */
const AS_WIRE = 0;
export const AS_CELL = 1;

type PinFinder = (runs: readonly PinRun[]) => InnerPin[];

const GRAPHS = new Memo<BlockGraph>();

function numbersIn([first, last]: IndexRun): number[] {
  return first <= last ? range(first, last + 1) : range(last, first + 1).reverse();
}

export class BlockGraph {
  readonly instances: Instance[] = [];
  readonly primitives: InstanceId[] = [];
  /** By pin. */
  readonly owner: InstanceId[] = [];
  readonly port: BlockPort[] = [];
  readonly bit: number[] = [];
  /** By edge. It exists only while the instance `scope` is in `mode`. */
  readonly from: InnerPin[] = [];
  readonly to: InnerPin[] = [];
  readonly delay: number[] = [];
  readonly scope: InstanceId[] = [];
  readonly mode: number[] = [];
  /** Missing for the way through an empty LUT. */
  readonly interconnect: (Interconnect | undefined)[] = [];
  readonly isPackPattern: boolean[] = [];
  /** By pin: its edges. */
  readonly into: Rows;
  readonly outOf: Rows;
  /** The block's own pins come first. */
  readonly outerPins: number;

  private readonly throughDelays = new Memo<Map<number, number>>();

  static of(type: BlockType): BlockGraph {
    return GRAPHS.get(type, "", () => new BlockGraph(type));
  }

  private constructor(readonly type: BlockType) {
    this.addInstance(type, NONE, 0, 0);
    this.outerPins = firstPinOfPort(type, type.ports.length);
    this.into = groupByKey(this.to, this.owner.length);
    this.outOf = groupByKey(this.from, this.owner.length);
  }

  get pinCount(): number {
    return this.owner.length;
  }

  pinsOf(instance: InstanceId, kind?: BlockPort["kind"]): readonly InnerPin[] {
    return this.instances[instance].pins[kind ?? "all"];
  }

  isOfPrimitive(pin: InnerPin): boolean {
    return this.instances[this.owner[pin]].type.model !== undefined;
  }

  isThroughLut(edge: InnerEdge): boolean {
    return this.interconnect[edge] === undefined;
  }

  contains(outer: InstanceId, inner: InstanceId): boolean {
    return inner >= outer && inner < this.instances[outer].end;
  }

  /** From the instance itself to the block. */
  lineageOf(instance: InstanceId): InstanceId[] {
    const lineage: InstanceId[] = [];
    for (let at = instance; at !== NONE; at = this.instances[at].parent) lineage.push(at);
    return lineage;
  }

  /** Such as `fle[3].ble6[0].lut6[0]`. */
  instanceName(instance: InstanceId): string {
    const names = this.lineageOf(instance).map((at) => {
      const { type, copy } = this.instances[at];
      return at === 0 ? type.name : `${type.name}[${copy}]`;
    });
    return names.reverse().join(".");
  }

  pinName(pin: InnerPin): string {
    return `${this.instanceName(this.owner[pin])}.${this.port[pin].name}[${this.bit[pin]}]`;
  }

  /** By pin: 1 if a signal on one of the sources can get there, in some choice of modes. */
  reachedFrom(sources: readonly InnerPin[], passesLuts: boolean): Uint8Array {
    const { starts, items } = this.outOf;
    const isReached = new Uint8Array(this.pinCount);
    const waiting = [...sources];
    for (const pin of waiting) isReached[pin] = 1;
    for (const pin of waiting) {
      for (let at = starts[pin]; at < starts[pin + 1]; at++) {
        const edge = items[at];
        if (isReached[this.to[edge]] || (!passesLuts && this.isThroughLut(edge))) continue;
        isReached[this.to[edge]] = 1;
        waiting.push(this.to[edge]);
      }
    }
    return isReached;
  }

  /** The pins of an instance and of all inside it from which a signal can get to one of the ends. */
  leadingTo(ends: readonly InnerPin[], instance: InstanceId): Set<InnerPin> {
    const pins = new Set(ends);
    for (const pin of pins) {
      for (const edge of rowOf(this.into, pin))
        if (this.contains(instance, this.scope[edge])) pins.add(this.from[edge]);
    }
    return pins;
  }

  /** From an input of a primitive to one of its outputs, if there is a way. */
  delayThrough(from: InnerPin, to: InnerPin): number | undefined {
    const { type, firstPin } = this.instances[this.owner[from]];
    const delays = this.throughDelays.get(type, "", () =>
      this.delaysOf(type.model?.delays ?? [], (runs) => ownPins(type, 0, runs)),
    );
    return delays.get(pairKey(from - firstPin, to - firstPin));
  }

  /** The register at a pin of a primitive, if it has one, with the pin of its clock. */
  registerAt(
    pin: InnerPin,
    which: RegisterKind,
  ): { readonly seconds: number; readonly clock: InnerPin } | undefined {
    const { type, firstPin } = this.instances[this.owner[pin]];
    const covers = ({ pins }: RegisterDelay): boolean =>
      pins.some(
        ({ port, bits }) =>
          type.ports[port] === this.port[pin] &&
          (this.bit[pin] - bits[0]) * (this.bit[pin] - bits[1]) <= 0,
      );
    const found = type.model?.[which].find(covers);
    return found && { seconds: found.seconds, clock: firstPin + firstPinOfPort(type, found.clock) };
  }

  private addInstance(type: BlockType, parent: InstanceId, parentMode: number, copy: number): void {
    const id = this.instances.length;
    const depth = parent === NONE ? 0 : this.instances[parent].depth + 1;
    const firstPin = this.pinCount;
    const pins: Instance["pins"] = { all: [], input: [], output: [], clock: [] };
    const instance = { type, parent, parentMode, copy, depth, firstPin, pins, end: 0 };
    this.instances.push(instance);
    for (const port of type.ports) {
      for (let bit = 0; bit < port.size; bit++) {
        pins.all.push(this.pinCount);
        pins[port.kind].push(this.pinCount);
        this.owner.push(id);
        this.port.push(port);
        this.bit.push(bit);
      }
    }
    if (type.model) this.addPrimitive(id);
    type.modes.forEach(({ children, interconnect }, mode) => {
      const firstPins = children.map((child) =>
        range(0, child.copies).map((at) => {
          const first = this.pinCount;
          this.addInstance(child, id, mode, at);
          return first;
        }),
      );
      const find: PinFinder = (runs) =>
        runs.flatMap((run) =>
          run.child === NONE
            ? ownPins(type, firstPin, [run])
            : numbersIn(run.copies).flatMap((at) =>
                ownPins(children[run.child], firstPins[run.child][at], [run]),
              ),
        );
      for (const one of interconnect) this.addInterconnect(one, find, id, mode);
    });
    instance.end = this.instances.length;
  }

  private addPrimitive(id: InstanceId): void {
    this.primitives.push(id);
    if (this.instances[id].type.model?.name !== LUT_MODEL) return;
    for (const to of this.pinsOf(id, "output")) {
      for (const from of this.pinsOf(id, "input"))
        this.addEdge(from, to, this.delayThrough(from, to) ?? 0, id, AS_WIRE);
    }
  }

  private addInterconnect(one: Interconnect, find: PinFinder, id: InstanceId, mode: number): void {
    const delays = this.delaysOf(one.delays, find);
    const patterns = new Set(one.packPatterns.flatMap((pattern) => pairsIn(pattern, find)));
    const join = (from: InnerPin, to: InnerPin): void => {
      const key = pairKey(from, to);
      this.addEdge(from, to, delays.get(key) ?? 0, id, mode, one, patterns.has(key));
    };
    const [inputs, outputs] = [one.inputs.map(find), one.outputs.map(find)];
    if (one.kind === "complete") {
      for (const to of outputs.flat()) for (const from of inputs.flat()) join(from, to);
      return;
    }
    for (const sources of inputs) {
      for (const targets of outputs)
        sources.slice(0, targets.length).forEach((from, rank) => join(from, targets[rank]));
    }
  }

  private addEdge(
    from: InnerPin,
    to: InnerPin,
    delay: number,
    scope: InstanceId,
    mode: number,
    interconnect?: Interconnect,
    isPackPattern = false,
  ): void {
    this.from.push(from);
    this.to.push(to);
    this.delay.push(delay);
    this.scope.push(scope);
    this.mode.push(mode);
    this.interconnect.push(interconnect);
    this.isPackPattern.push(isPackPattern);
  }

  private delaysOf(notes: readonly PairDelays[], find: PinFinder): Map<number, number> {
    const delays = new Map<number, number>();
    for (const note of notes) {
      pairsIn(note, find).forEach((key, at) => {
        const seconds = note.seconds[Math.min(at, note.seconds.length - 1)] ?? 0;
        delays.set(key, Math.max(seconds, delays.get(key) ?? -Infinity));
      });
    }
    return delays;
  }
}

const pairKey = (from: InnerPin, to: InnerPin): number => from * 2 ** 22 + to;

function pairsIn({ from, to }: PinPairs, find: PinFinder): number[] {
  const targets = find(to);
  return find(from).flatMap((source) => targets.map((target) => pairKey(source, target)));
}

function ownPins(type: BlockType, firstPin: InnerPin, runs: readonly PinRun[]): InnerPin[] {
  return runs.flatMap(({ port, bits }) => {
    const first = firstPin + firstPinOfPort(type, port);
    return numbersIn(bits).map((bit) => first + bit);
  });
}
