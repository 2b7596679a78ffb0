/** VTR's dialect as it is written: every tile of the layout, and which of them our flow can fill. */
import { range, sum } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { isTrue } from "../../../formats/arch-xml/marks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { XmlElement } from "../../../formats/xml/element";
import type { Cluster, Flexibility, LogicDelays, TiledArchitecture } from "../architecture";
import { BlockGraph } from "../blocks/block-graph";
import type { BlockType } from "../blocks/block-type";
import { plainElementsOf } from "../blocks/plain-cluster";
import { NONE } from "../graph";
import type { BlockKind } from "../tiled/tiling";
import { pinCount, primitivesIn } from "./block-wiring";
import { readDirectLinks } from "./direct-links";
import { sizeOf } from "./layout";
import { rulesOfBlocks, rulesOfLayout } from "./layout-rules";
import { readTile, type SubTileUse, type UsedPin } from "./physical-tile";
import { buildable, type Departures } from "./reading";
import { MAX_BLOCK_SIZE, SitedBlocks } from "./sited-blocks";
import {
  findSite,
  type PadPin,
  padPin,
  type PortReach,
  reachOf,
  sitesOf,
  type TileSite,
} from "./sites";
import { noteOlderForms, noteOtherTiles } from "./unbuilt";
import { ClusterReader, widestLut } from "./vtr-cluster";
import { RoutingReader } from "./vtr-routing";

const PAD_MODELS = [".input", ".output"];
const TOO_LARGE = `Our flow fills only blocks of up to ${MAX_BLOCK_SIZE} pins and switches, over all their modes.`;

interface PadSite {
  readonly site: TileSite;
  readonly kind: BlockKind;
  readonly pin: PadPin;
}

/** `layout` is missing in a file from before VTR 8. */
export function readVtrTiling(
  document: ArchDocument,
  layout: XmlElement | undefined,
  departures: Departures,
): TiledArchitecture | undefined {
  const { root } = document;
  const routing = new RoutingReader(root, departures);
  const size = sizeOf(layout ?? root.get("layout"), departures);
  const everySite = sitesOf(root);
  const tileFor = (spread: string, model: string): XmlElement | undefined =>
    findSite(everySite, layout, spread, [model])?.tile;
  const rules = layout
    ? rulesOfLayout(root, layout, size.fixed, departures)
    : rulesOfBlocks(root, tileFor("perimeter", ".input"), tileFor("fill", ".names"));
  const tiles = [...new Set(rules.flatMap(({ tile }) => tile ?? []))];
  const sites = everySite.filter(({ tile }) => tiles.includes(tile));
  const lacks = (what: string): undefined =>
    departures.unsupported(
      (layout ?? root.get("complexblocklist")).name,
      `Our flow needs a tile with ${what}, and the layout places none.`,
    );

  const logic = findSite(sites, layout, "fill", [".names"]);
  const lut = logic && widestLut(logic.block);
  if (!logic || !lut) return lacks("a .names primitive");
  const [reach, mainReach] = reachesIn(root, layout !== undefined);
  const blocks = new SitedBlocks(document, [logic, ...sites], mainReach);
  if (blocks.elements[0] !== logic.block)
    return departures.unsupported(logic.block.at("name"), TOO_LARGE);
  const reader = new ClusterReader(document, logic, lut, mainReach, departures.unreported());
  const plain = plainCluster(blocks.types[0], reader);
  const cluster = buildable(plain ?? reader.outline(), logic.block, departures);
  if (!cluster) return undefined;

  const uses = new Map<XmlElement, SubTileUse>();
  const useAsBlocks = (slot: XmlElement, pins = blocks.routedPins(slot)): void => {
    const own = blocks.sitesAt(slot);
    const types = own.map(({ type }) => type);
    uses.set(slot, {
      holds: types.includes(0) ? ["cluster", ...types] : types,
      sites: own,
      ...pins,
    });
  };
  for (const site of sites.filter(({ block }) => block === logic.block)) {
    const pins = plain ? clusterPins(site, plain, reader, mainReach) : blocks.routedPins(site.slot);
    if (pins) useAsBlocks(site.slot, pins);
  }
  const pads: PadSite[] = [];
  for (const site of sites.filter(({ slot }) => !uses.has(slot))) {
    for (const kind of ["input", "output"] as const) {
      const { holds = [], inputs = [], outputs = [] } = uses.get(site.slot) ?? {};
      const pin = !holds.includes(kind) && padPin(document, site, `.${kind}`, mainReach);
      if (!pin) continue;
      const own = [{ port: pin.port, rankInPort: 0, group: 0 }];
      const pins = kind === "input" ? { inputs, outputs: own } : { inputs: own, outputs };
      uses.set(site.slot, { holds: [...holds, kind], sites: blocks.sitesAt(site.slot), ...pins });
      pads.push({ site, kind, pin });
    }
  }
  const [entering, leaving] = ["input", "output"].map((kind) =>
    pads.find((pad) => pad.kind === kind),
  );
  if (!entering || !leaving)
    return lacks(`an ${entering ? ".output" : ".input"} that a routed pin leads to`);

  const others = sites.filter(({ slot, block }) => !uses.has(slot) && block !== logic.block);
  for (const { slot, block } of others) {
    if (!blocks.elements.includes(block)) departures.simplified(block.at("name"), TOO_LARGE);
    else if (!uses.has(slot)) useAsBlocks(slot);
  }

  const isFilled = ({ slot, block }: TileSite): boolean =>
    uses.get(slot)?.holds.includes(blocks.elements.indexOf(block)) ?? false;
  const used = [...new Set([...sites.filter(isFilled), ...pads.map(({ site }) => site)])];
  noteOtherTiles(root, tiles, used, departures);
  noteOlderForms(root, used, departures);
  notePads(pads, [entering, leaving], departures);
  const types = tiles.map((tile) => readTile(tile, { uses, reach, routing, departures }));
  const directLinks = readDirectLinks(root, tiles, types, routing, departures);
  const tiling = {
    types,
    blocks: blocks.finish(tiles, types, directLinks),
    isPlain: plain !== undefined,
    directLinks,
    rules: rules.map(({ tile, ...rule }) => ({ ...rule, type: tile ? tiles.indexOf(tile) : NONE })),
    customBoxes: routing.customBoxes(),
  };
  const delays = logicDelays(reader, blocks.types[0], entering.pin.delay, leaving.pin.delay);
  return { cluster, layout: size, delays, tiling, routing: routing.routing() };
}

/** Nothing unless the block is exactly that, with all its pins in reach of the channels. */
function plainCluster(type: BlockType, reader: ClusterReader): Cluster | undefined {
  const graph = BlockGraph.of(type);
  const cluster = plainElementsOf(graph) && reader.cluster();
  return cluster?.inputs.length === graph.pinsOf(0, "input").length ? cluster : undefined;
}

/** As in VPR, an ideal clock still takes its time through its pad. */
function logicDelays(
  reader: ClusterReader,
  type: BlockType,
  inputPad: number,
  outputPad: number,
): LogicDelays {
  const { clockToOutput, lutAndSetup, ...others } = reader.delays();
  const graph = BlockGraph.of(type);
  const lut = plainElementsOf(graph)?.[0].lut;
  const pins = (lut === undefined ? [] : graph.pinsOf(lut, "input")).map(
    (pin) => graph.delayThrough(pin, graph.pinsOf(graph.owner[pin], "output")[0]) ?? 0,
  );
  return {
    ...others,
    inputPad,
    outputPad,
    clockToOutput: clockToOutput + inputPad,
    lutAndSetup: lutAndSetup - inputPad,
    ...(new Set(pins).size > 1 && { lutPins: pins }),
  };
}

/**
 * A port's Fc for each type of wire, and the one for the commonest type that it meets. Before
 * VTR 8 an absolute Fc counted the tracks of all types together, so each then gets its share.
 * Clocks and other global signals have a network of their own.
 */
function reachesIn(
  root: XmlElement,
  countsEachType: boolean,
): [(slot: XmlElement, port: XmlElement) => Flexibility[], PortReach] {
  const wires = root.get("segmentlist").children;
  const weights = wires.map((wire) => wire.number("freq", 1));
  const total = sum(weights);
  const known = new Memo<Flexibility[]>();
  const byType = (slot: XmlElement, port: XmlElement): Flexibility[] =>
    known.get(port, "", () =>
      wires.map((wire, at) => {
        const { unit, value } = reachOf(root, slot, port, wire);
        const isGlobal = port.tag === "clock" || isTrue(port.text("is_non_clock_global"));
        if (isGlobal) return { unit, value: 0 };
        const isShared = unit === "tracks" && !countsEachType;
        return { unit, value: isShared ? (value * weights[at]) / total : value };
      }),
    );
  const commonestFirst = range(0, wires.length)
    .filter((at) => weights[at] > 0)
    .sort((a, b) => weights[b] - weights[a]);
  const main: PortReach = (slot, port) => {
    const all = byType(slot, port);
    return all[commonestFirst.find((at) => all[at].value > 0) ?? commonestFirst[0]];
  };
  return [byType, main];
}

/** Nothing unless the site brings all the pins of the cluster to the channels. */
function clusterPins(
  site: TileSite,
  cluster: Cluster,
  reader: ClusterReader,
  reach: PortReach,
): Pick<SubTileUse, "inputs" | "outputs"> | undefined {
  const [inputs, outputs] = reader.portsAt(site).map((ports, direction) => {
    const pins = direction === 0 ? cluster.inputs : cluster.outputs;
    return ports
      .filter((port) => reach(site.slot, port).value > 0)
      .flatMap((port) =>
        range(0, Math.min(pins.length, pinCount([port]))).map((rankInPort) => ({
          port,
          rankInPort,
        })),
      )
      .slice(0, pins.length)
      .map((pin, rank): UsedPin => ({ ...pin, group: pins[rank].group }));
  });
  const isWhole =
    inputs.length === cluster.inputs.length && outputs.length === cluster.outputs.length;
  return isWhole ? { inputs, outputs } : undefined;
}

/** `timed` are the two whose delays stand for all. */
function notePads(
  pads: readonly PadSite[],
  timed: readonly PadSite[],
  departures: Departures,
): void {
  for (const block of new Set(pads.map(({ site }) => site.block))) {
    for (const { block: inner } of primitivesIn(block)) {
      if (!PAD_MODELS.includes(inner.text("blif_model") ?? ""))
        departures.simplified(
          inner.at("name"),
          "This primitive is not built: a pad holds no logic.",
        );
    }
    const isTimedOtherwise = ({ site, kind, pin }: PadSite): boolean =>
      site.block === block &&
      timed.some((first) => first.kind === kind && first.pin.delay !== pin.delay);
    if (pads.some(isTimedOtherwise))
      departures.simplified(block.at("name"), "This pad is timed as the first of its direction.");
  }
  const ports = new Set(pads.map(({ pin }) => pin.port));
  for (const slot of new Set(pads.map(({ site }) => site.slot))) {
    for (const port of slot.all("input", "output")) {
      if (!ports.has(port) || pinCount([port]) > 1)
        departures.simplified(port.at("name"), "A pad uses one input pin and one output pin.");
    }
  }
}
