/** Packs a netlist into blocks of any type. A router inside each block decides what fits. */
import type { Progress } from "../../../base/progress";
import { groupByKey } from "../../../base/rows";
import { quoted } from "../../../formats/suggest";
import type { TiledArchitecture } from "../../fabric/architecture";
import { NONE } from "../../fabric/graph";
import { PinAccess, type Tiling } from "../../fabric/tiled/tiling";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { connectionTo } from "../connections";
import { type Bin, clusterItems, type Items, LUT_DELAY } from "../pack/clustering";
import { type Arc, orderArcs } from "../timing/timing-graph";
import { CellTypes } from "./cell-types";
import { type CellId, isConstant, pinsFor } from "./cells";
import type { FilledBlock } from "./filled-block";
import { formMolecules } from "./molecules";
import { OpenBlock } from "./open-block";
import { BlockSeating, type Molecule } from "./seating";

const TIMING_WEIGHT = 4;
/** The last inputs of a logic block would only crowd the channels around it. */
const INPUT_SHARE = 0.8;
/** A block that has run out of neighbours with fewer of those inputs in use is too empty to close. */
const STRANGER_SHARE = 0.25;

/** `isDense` saves blocks at the cost of wires: it uses every pin, and packs unrelated cells together. */
export function packBlocks(
  netlist: Netlist,
  { tiling, delays }: TiledArchitecture,
  progress: Progress,
  isDense = false,
): FilledBlock[] {
  const types = new CellTypes(netlist, tiling);
  const seatingOf = seatings(tiling, types);
  const molecules = formMolecules(types.list, types, seatingOf);
  const bin = new BlockBin(types, molecules, seatingOf, isDense);
  clusterItems(itemsOf(netlist, types, molecules, delays.lut), bin, progress);
  return bin.filled;
}

/** One block of each type, made when it is first needed. */
export function seatings({ blocks }: Tiling, { list }: CellTypes): (type: number) => BlockSeating {
  const made: BlockSeating[] = [];
  return (type) => (made[type] ??= new BlockSeating(new OpenBlock(type, blocks[type], list), list));
}

class BlockBin implements Bin {
  readonly filled: FilledBlock[] = [];
  readonly isFull = false;
  private seating!: BlockSeating;
  private inputLimit = 0;
  private hasLink = false;
  private readonly refused = new Set<number>();
  private readonly entering = new Set<NetId>();
  /** By molecule: the nets that it takes through the channels, and those that it drives. */
  private readonly needs: NetId[][];
  private readonly drives: NetId[][];

  constructor(
    private readonly types: CellTypes,
    private readonly molecules: readonly Molecule[],
    private readonly seatingOf: (type: number) => BlockSeating,
    private readonly isDense: boolean,
  ) {
    const { cells, channelNets, driver } = types.list;
    this.needs = molecules.map(({ members }) => {
      const own = members.map(({ cell }) => cell);
      return [...new Set(own.flatMap((cell) => channelNets[cell]))].filter(
        (net) => !own.includes(driver[net]),
      );
    });
    this.drives = molecules.map(({ members }) =>
      members.flatMap(({ cell }) => cells[cell].outputs.map(({ net }) => net)),
    );
  }

  get takesStrangers(): boolean {
    return this.isToBeFilled || this.entering.size < STRANGER_SHARE * this.inputLimit;
  }

  /** Hard blocks are few and large, so they always are. */
  private get isToBeFilled(): boolean {
    return this.isDense || this.seating.block.type !== 0;
  }

  open(seed: number): void {
    const { type, members } = this.molecules[seed];
    this.seating = this.seatingOf(type);
    const pins = this.seating.block.reach.outerPins(false, PinAccess.channels).length;
    this.inputLimit = this.isToBeFilled ? pins : Math.ceil(INPUT_SHARE * pins);
    this.hasLink = false;
    this.refused.clear();
    this.entering.clear();
    if (this.add(seed)) return;
    const { name } = this.seating.block.reach.block.type;
    const company =
      members.length > 1 ? `, with the ${members.length - 1} cells that are tied to it` : "";
    throw this.types.misfit(
      [members[0].cell],
      () => `the wiring inside ${quoted(name)} has no way for all its nets${company}`,
    );
  }

  isOfItsKind(item: number): boolean {
    return this.molecules[item].type === this.seating.block.type;
  }

  admits(item: number): boolean {
    const { seating, entering } = this;
    const molecule = this.molecules[item];
    if (!this.isOfItsKind(item) || this.refused.has(item)) return false;
    // Two chains in one block could ask for two different neighbours.
    if (molecule.isLinked && this.hasLink) return false;
    let pins = entering.size;
    for (const net of this.needs[item])
      if (!entering.has(net) && seating.block.sourceOf(net) === NONE) pins++;
    for (const net of this.drives[item]) if (entering.has(net)) pins--;
    if (pins > Math.max(this.inputLimit, entering.size)) return false;
    if (!seating.mayFit(molecule)) this.refused.add(item);
    return !this.refused.has(item);
  }

  add(item: number): boolean {
    const { seating, entering } = this;
    const molecule = this.molecules[item];
    if (!seating.tryAdd(molecule)) {
      this.refused.add(item);
      return false;
    }
    this.hasLink ||= molecule.isLinked;
    for (const net of this.drives[item]) entering.delete(net);
    for (const net of this.needs[item]) if (seating.block.sourceOf(net) === NONE) entering.add(net);
    return true;
  }

  close(): void {
    this.filled.push(this.seating.block.filled());
    this.seating.block.clear();
  }
}

/** Molecules as the blocks of a design. Clocks and constants take no wire, so they attract nothing. */
function itemsOf(
  netlist: Netlist,
  types: CellTypes,
  molecules: readonly Molecule[],
  lutSeconds: number,
): Items {
  const { list } = types;
  const itemOf = new Int32Array(list.cells.length);
  molecules.forEach(({ members }, item) => members.forEach(({ cell }) => (itemOf[cell] = item)));
  const pad = molecules.length;
  const driver = list.driver.map((cell) => (cell === NONE ? pad : itemOf[cell]));
  const dataInputs = list.cells.map(({ inputs }, cell) =>
    inputs.filter(
      (input) =>
        input.net !== NO_NET &&
        !isConstant(list, input.net) &&
        types.accessOf(cell, input) < PinAccess.clock,
    ),
  );
  const reads = molecules.map(({ members }, item) =>
    [...new Set(members.flatMap(({ cell }) => dataInputs[cell].map(({ net }) => net)))].filter(
      (net) => driver[net] !== item,
    ),
  );
  const ends = [
    ...reads.flatMap((nets, item) => nets.map((net) => ({ net, item }))),
    ...[...new Set(netlist.outputs.map(({ net }) => net))].map((net) => ({ net, item: pad + 1 })),
  ];
  const { starts, items } = groupByKey(
    ends.map(({ net }) => net),
    driver.length,
  );
  const connections = {
    first: starts,
    driver,
    net: items.map((at) => ends[at].net),
    sink: items.map((at) => ends[at].item),
  };

  const launch = netlist.netNames.map(() => 0);
  const arcs: Arc[] = [];
  const scale = LUT_DELAY / (lutSeconds || 1);
  const addArc = (from: NetId, item: number, to: number, seconds: number): void =>
    void arcs.push({
      from,
      to,
      delay: scale * seconds,
      connection: connectionTo(connections, from, item),
    });
  list.cells.forEach((cell, id: CellId) => {
    const reach = types.reachOf(id);
    const { graph } = reach;
    const seat = { primitive: reach.primitivesFor(cell)[0], lane: 0 };
    const outputs = cell.outputs.map((output) => ({
      net: output.net,
      pin: pinsFor(graph, seat, output)[0],
    }));
    for (const { net, pin } of outputs)
      launch[net] = scale * (graph.registerAt(pin, "clockToOutputs")?.seconds ?? 0);
    for (const input of dataInputs[id]) {
      const [pin] = pinsFor(graph, seat, input);
      const setup = graph.registerAt(pin, "setups");
      if (setup) addArc(input.net, itemOf[id], launch.push(0) - 1, setup.seconds);
      for (const output of setup ? [] : outputs) {
        const seconds = id < netlist.luts.length ? lutSeconds : graph.delayThrough(pin, output.pin);
        if (seconds !== undefined) addArc(input.net, itemOf[id], output.net, seconds);
      }
    }
  });
  for (const { net } of netlist.outputs) addArc(net, pad + 1, launch.push(0) - 1, 0);

  const nets = molecules.map(({ members }, item) => [
    ...members
      .flatMap(({ cell }) => list.cells[cell].outputs.map(({ net }) => net))
      .filter((net) => starts[net + 1] > starts[net]),
    ...reads[item],
  ]);
  return { connections, timingGraph: orderArcs(launch, arcs), nets, timingWeight: TIMING_WEIGHT };
}
