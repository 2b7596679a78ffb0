/**
 * Holds every pin of the netlist against the wiring inside VTR's blocks. A packing names the cells
 * but keeps no truth table, so this is what shows that a netlist was changed after VPR ran.
 */
import { InputError } from "../../../base/diagnostic";
import { type Source, type Span, startOf } from "../../../base/source";
import { quoted } from "../../../formats/suggest";
import { leavesOf } from "../../../formats/vpr/net";
import type { XmlElement } from "../../../formats/xml/element";
import { NONE } from "../../fabric/graph";
import { UNCONNECTED } from "../../netlist/check-model";
import { constantNets } from "../../netlist/constants";
import { type NetId, NO_NET } from "../../netlist/netlist";
import type { ReadNetlist } from "../../netlist/read-netlist";
import { netDrivenBy, type ReaderPin, readerPins } from "../../netlist/reader-pins";
import { type BlockId, outputPad } from "../connections";
import type { PackedWiring } from "../design";
import { pinNameOf } from "./block-pins";
import type { BlockPin, BlockTracer, Origin } from "./block-tracer";
import type { ImportedLogic } from "./import-logic";
import type { ImportedRoutes } from "./import-routes";
import { mismatch } from "./mismatch";

/** Where the packing takes a pin's signal from. */
export interface PinFeed {
  readonly block: BlockId;
  readonly origin: Origin;
}

/** By reader pin; nothing for one that is open or was swept away. Throws at the first pin that differs. */
export function matchPins(
  read: ReadNetlist,
  packing: Source,
  logic: ImportedLogic,
  tracer: BlockTracer,
): (PinFeed | undefined)[] {
  const matcher = new PinMatcher(read, logic, tracer);
  const feeds = readerPins(read.flat).map((pin) => matcher.match(pin));
  matcher.matchCells();
  const { first } = matcher;
  if (!first) return feeds;
  const [error] = mismatch(read.source, first.span, packing.path, first.what).diagnostics;
  const related = first.packed && [
    { source: packing, span: first.packed, message: "The packing has it here." },
  ];
  throw new InputError([{ ...error, related }]);
}

export function wiringOf(
  feeds: readonly (PinFeed | undefined)[],
  logic: ImportedLogic,
  routes: ImportedRoutes,
): PackedWiring {
  const connection = Int32Array.from(feeds, (feed) =>
    feed?.origin.isExternal ? routes.connectionAt(feed.block, feed.origin.pin) : NONE,
  );
  const net = Int32Array.from(feeds, (feed, pin) =>
    feed && connection[pin] === NONE ? logic.netNamed(feed.origin.net.text) : NO_NET,
  );
  return { connection, net };
}

type Cell = Pick<ReaderPin, "kind" | "cell">;

const MODELS = { luts: ".names", latches: ".latch", outputs: ".output" };

/** `a` and `a[0]` are one pin. */
const indexed = (port: string): string => (port.endsWith("]") ? port : `${port}[0]`);

class PinMatcher {
  /** In the order of the netlist's file. */
  first?: { readonly span: Span; readonly what: string; readonly packed?: Span };
  /** By primitive: its pins in use that no pin of the netlist has matched yet. */
  private readonly unmatched = new Map<XmlElement, Map<string, BlockPin>>();
  private readonly lutDriving: ReadonlyMap<NetId, number>;
  private constants?: ReadonlySet<NetId>;

  constructor(
    private readonly read: ReadNetlist,
    private readonly logic: ImportedLogic,
    private readonly tracer: BlockTracer,
  ) {
    this.lutDriving = new Map(read.flat.luts.map(({ output }, lut) => [output, lut]));
  }

  match(pin: ReaderPin): PinFeed | undefined {
    const {
      logic,
      read: { flat },
    } = this;
    const { leaf, block } = this.homeOf(pin);
    const carrier = logic.carrier[pin.net] ?? NO_NET;
    if (!leaf) {
      // VPR may sweep away an output that is constant, and any cell that nothing reads.
      if (pin.kind === "outputs" && !(this.constants ??= constantNets(flat)).has(carrier))
        this.differs(flat.pinSpans.outputs[pin.cell][0], `the packing lacks ${this.describe(pin)}`);
      return undefined;
    }
    // `matchCells` names the cause of that.
    if (this.packedModelOf(leaf) !== this.modelOf(pin)) return undefined;
    const pins = this.pinsOf(leaf, pin);
    const packed = pins.get(this.keyOf(pin));
    pins.delete(this.keyOf(pin));
    const origin = packed && this.tracer.trace(packed);
    const isOpen = !flat.spans[carrier] || flat.netNames[carrier] === UNCONNECTED;
    const found = origin && logic.netNamed(origin.net.text);
    if (origin ? found !== carrier || found === NO_NET : !isOpen) {
      const own = pin.net === NO_NET ? "nothing" : quoted(flat.netNames[carrier]);
      const theirs = origin ? quoted(origin.net.text) : "nothing";
      const what = `${this.describe(pin)} reads ${own} in the netlist, and ${theirs} in the packing`;
      this.differs(this.spanOf(pin), what, origin?.net ?? leaf.at("name"));
    }
    return origin && { block, origin };
  }

  /** What `match` cannot see: a cell of another kind, a pin that is gone, and outputs. */
  matchCells(): void {
    const {
      logic,
      tracer,
      read: { flat },
    } = this;
    for (const kind of ["luts", "latches", "hardBlocks"] as const) {
      for (let cell = 0; cell < flat[kind].length; cell++) {
        const { leaf } = this.homeOf({ kind, cell });
        if (leaf) this.matchCell({ kind, cell }, leaf);
      }
    }
    flat.inputs.forEach((net) => {
      const pad = logic.blocks[logic.driver[net]]?.element;
      for (const pin of pad ? tracer.usedPins(leavesOf(pad)[0], "outputs") : [])
        this.matchOutput(pin, net, this.driverSpan(net));
    });
  }

  private matchCell(cell: Cell, leaf: XmlElement): void {
    const {
      tracer,
      read: { flat },
    } = this;
    const output = netDrivenBy(flat, cell) ?? NO_NET;
    const [name, span] = [quoted(flat.netNames[output]), this.driverSpan(output)];
    const hardBlock = cell.kind === "hardBlocks" ? flat.hardBlocks[cell.cell] : undefined;
    const [model, packedModel] = [this.modelOf(cell), this.packedModelOf(leaf)];
    if (model !== packedModel) {
      const what = `${name} is a ${quoted(model)} in the netlist, and a ${quoted(packedModel)} in the packing`;
      return this.differs(span, what, leaf.at("name"));
    }
    if (cell.kind === "latches" && flat.latches[cell.cell].edge === "falling")
      this.differs(
        span,
        `${name} takes the falling edge, and VPR's flip-flops take the rising one`,
      );
    for (const pin of this.pinsOf(leaf, cell).values()) {
      const { net } = tracer.trace(pin);
      this.differs(
        span,
        `${name} reads ${quoted(net.text)} in the packing, at a pin that the netlist lacks`,
        net,
      );
    }
    for (const pin of tracer.usedPins(leaf, "outputs")) {
      const at = hardBlock?.pins.findIndex(({ port }) => indexed(port) === pinNameOf(pin));
      if (at === undefined) this.matchOutput(pin, output, span);
      else
        this.matchOutput(
          pin,
          hardBlock?.pins[at]?.net ?? NO_NET,
          flat.pinSpans.hardBlocks[cell.cell][at] ?? span,
        );
    }
  }

  private matchOutput(pin: BlockPin, own: NetId, span: Span): void {
    const { net } = this.tracer.trace(pin);
    if (own === NO_NET || this.logic.netNamed(net.text) !== own) {
      const name = own === NO_NET ? "nothing" : quoted(this.read.flat.netNames[own]);
      this.differs(
        span,
        `this drives ${name} in the netlist, and ${quoted(net.text)} in the packing`,
        net,
      );
    }
  }

  private modelOf({ kind, cell }: Cell): string {
    return kind === "hardBlocks"
      ? `.subckt ${this.read.flat.hardBlocks[cell].model}`
      : MODELS[kind];
  }

  private packedModelOf(leaf: XmlElement): string {
    return this.tracer.primitiveOf(leaf).text("blif_model")?.replace(/\s+/g, " ") ?? "";
  }

  private homeOf(cell: Cell): { leaf?: XmlElement; block: BlockId } {
    const { netlist, packing, blocks, leaves, driver } = this.logic;
    const output = netDrivenBy(netlist, cell);
    if (output !== undefined) return { leaf: leaves.get(output), block: driver[output] };
    const block = cell.kind === "outputs" ? outputPad(netlist, packing, cell.cell) : NONE;
    const pad = blocks[block]?.element;
    return { leaf: pad && leavesOf(pad)[0], block };
  }

  /** By `keyOf`. The ports of LUTs, latches and pads have whatever names the architecture likes. */
  private pinsOf(leaf: XmlElement, { kind }: Cell): Map<string, BlockPin> {
    let pins = this.unmatched.get(leaf);
    if (pins) return pins;
    const { tracer } = this;
    const inputs = tracer.usedPins(leaf, "inputs").map((pin) => {
      const index = tracer.rotationOf(leaf, pin.port)?.[pin.index] ?? pin.index;
      return [kind === "hardBlocks" ? pinNameOf({ ...pin, index }) : `${index}`, pin] as const;
    });
    const clocks = tracer
      .usedPins(leaf, "clocks")
      .map((pin) => [kind === "latches" ? "1" : pinNameOf(pin), pin] as const);
    this.unmatched.set(leaf, (pins = new Map([...inputs, ...clocks])));
    return pins;
  }

  private keyOf({ kind, cell, pin }: ReaderPin): string {
    return kind === "hardBlocks"
      ? indexed(this.read.flat.hardBlocks[cell].pins[pin].port)
      : `${pin}`;
  }

  private describe(reader: ReaderPin): string {
    const { flat } = this.read;
    const { kind, cell, pin } = reader;
    if (kind === "outputs") return `the output ${quoted(flat.outputs[cell].name)}`;
    const name = quoted(flat.netNames[netDrivenBy(flat, reader) ?? NO_NET]);
    if (kind === "luts") return `input ${pin + 1} of the LUT ${name}`;
    if (kind === "latches") return `the ${pin === 0 ? "input" : "clock"} of the latch ${name}`;
    const { model, pins } = flat.hardBlocks[cell];
    return `the pin ${quoted(pins[pin].port)} of the ${quoted(model)} that drives ${name}`;
  }

  /** An output port cannot be rewired, but the buffer before it can. */
  private spanOf({ kind, cell, pin, net }: ReaderPin): Span {
    const { pinSpans } = this.read.flat;
    const isBehindBuffer = kind === "outputs" && this.logic.carrier[net] !== net;
    return isBehindBuffer
      ? pinSpans.luts[this.lutDriving.get(net) ?? NONE][0]
      : pinSpans[kind][cell][pin];
  }

  private driverSpan(net: NetId): Span {
    return this.read.flat.spans[net] ?? startOf(this.read.source).span;
  }

  private differs(span: Span, what: string, packed?: Span): void {
    if (!this.first || span.start < this.first.span.start) this.first = { span, what, packed };
  }
}
