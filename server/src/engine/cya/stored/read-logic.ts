/** Rebuilds the netlist, packing and placement from a stored bitstream. */
import { diagnose, InputError } from "../../../base/diagnostic";
import { type Source, startOf } from "../../../base/source";
import {
  BITSTREAM_RULES,
  type BitstreamDocument,
  type Name,
} from "../../../formats/bitstream/document";
import { type Site, siteName } from "../../../formats/resource-name";
import { checkPacking } from "../../cad/check/check-packing";
import { checkPlacement } from "../../cad/check/check-placement";
import { packedDesign, type PlacedDesign } from "../../cad/design";
import type { Architecture } from "../../fabric/architecture";
import { Floorplan, type Spot } from "../../fabric/floorplan";
import { NONE } from "../../fabric/graph";
import { type Latch, type Lut, type NetId, type Netlist, NO_NET } from "../../netlist/netlist";

export interface StoredLogic extends PlacedDesign {
  /** By net: the site of the LUT or latch that drives it. */
  readonly siteOfNet: ReadonlyMap<NetId, Site>;
}

export function inconsistency(source: Source, name: Name | undefined, message: string): InputError {
  const location = name?.span ? { source, span: name.span } : startOf(source);
  return new InputError([diagnose(BITSTREAM_RULES["bitstream-inconsistent"], location, message)]);
}

export function readLogic(
  source: Source,
  document: BitstreamDocument,
  architecture: Architecture,
): StoredLogic {
  const names = new NetNames(source, document);
  const luts: Lut[] = [];
  const latches: Latch[] = [];
  const siteOfNet = new Map<NetId, Site>();
  const floorplan = Floorplan.of(architecture, document.grid);
  const spotOf = (site: Site, name: Name): Spot => {
    const spot = floorplan.spotOf(site);
    if (spot) return spot;
    throw inconsistency(source, name, `"${name.text}" cannot be at ${siteName(site)}.`);
  };
  /** By spot, then by site. */
  const clusters = new Map<Spot, Map<Site, { lut: number; latch: number }>>();
  const inputs = document.inputs.map(({ name }) => names.drive(name));

  for (const cell of document.cells) {
    const spot = spotOf(cell.site, cell.output);
    const elements = clusters.get(spot) ?? new Map<Site, { lut: number; latch: number }>();
    const element = elements.get(cell.site) ?? { lut: NONE, latch: NONE };
    clusters.set(spot, elements.set(cell.site, element));
    const output = names.drive(cell.output);
    siteOfNet.set(output, cell.site);
    if (element["table" in cell ? "lut" : "latch"] !== NONE) {
      throw inconsistency(source, cell.output, `${siteName(cell.site)} is already taken.`);
    }
    if ("table" in cell) {
      if (
        cell.inputs.length > architecture.cluster.lutSize ||
        cell.table >> BigInt(2 ** cell.inputs.length) > 0n
      ) {
        throw inconsistency(
          source,
          cell.output,
          `This truth table does not suit a LUT of this fabric with ${cell.inputs.length} inputs.`,
        );
      }
      element.lut =
        luts.push({
          output,
          table: cell.table,
          inputs: cell.inputs.map((name) => names.read(name)),
        }) - 1;
    } else {
      const { edge, initial } = cell;
      const clock = cell.clock ? names.read(cell.clock) : NO_NET;
      element.latch =
        latches.push({ output, input: names.read(cell.input), clock, edge, initial }) - 1;
    }
  }
  names.requireDrivers();

  const outputs = document.outputs.map(({ name, net }) => ({
    name: name.text,
    net: names.read(net),
  }));
  const netlist: Netlist = {
    name: document.design.text,
    netNames: names.all,
    inputs,
    outputs,
    luts,
    latches,
    hardBlocks: [],
  };
  const packing = [...clusters.values()].map((elements) => [...elements.values()]);
  const spots = [
    ...clusters.keys(),
    ...[...document.inputs, ...document.outputs].map(({ pin, name }) => spotOf(pin, name)),
  ];
  const placement = {
    grid: document.grid,
    x: Int32Array.from(spots, ({ x }) => x),
    y: Int32Array.from(spots, ({ y }) => y),
    slot: Int32Array.from(spots, ({ slot }) => slot),
  };
  const design = { ...packedDesign(architecture, netlist, packing), placement, siteOfNet };
  for (const problem of [...checkPacking(design), ...checkPlacement(design)])
    throw inconsistency(source, undefined, problem);
  return design;
}

/** The `net` lines number the nets. */
class NetNames {
  readonly all: string[];
  private readonly ids = new Map<string, NetId>();
  private readonly driven = new Set<NetId>();

  constructor(
    private readonly source: Source,
    private readonly document: BitstreamDocument,
  ) {
    this.all = document.nets.map(({ name }, net) => {
      if (this.ids.has(name.text))
        throw inconsistency(source, name, `The net "${name.text}" is listed twice.`);
      this.ids.set(name.text, net);
      return name.text;
    });
  }

  read(name: Name): NetId {
    const net = this.ids.get(name.text);
    if (net === undefined)
      throw inconsistency(this.source, name, `No "net" line lists "${name.text}".`);
    return net;
  }

  drive(name: Name): NetId {
    const net = this.read(name);
    if (this.driven.has(net))
      throw inconsistency(this.source, name, `The net "${name.text}" has two drivers.`);
    this.driven.add(net);
    return net;
  }

  requireDrivers(): void {
    const undriven = this.document.nets.find((_, net) => !this.driven.has(net));
    if (undriven)
      throw inconsistency(
        this.source,
        undriven.name,
        `Nothing drives the net "${undriven.name.text}".`,
      );
  }
}
