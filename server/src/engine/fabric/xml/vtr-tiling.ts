/** VTR's dialect as it is written: every tile of the layout, and which of them our flow can fill. */
import { range, sum } from "../../../base/arrays";
import { Memo } from "../../../base/memo";
import { isTrue } from "../../../formats/arch-xml/marks";
import type { ArchDocument } from "../../../formats/arch-xml/parse";
import type { XmlElement } from "../../../formats/xml/element";
import type { Cluster, Flexibility, TiledArchitecture } from "../architecture";
import { NONE } from "../graph";
import type { BlockKind } from "../tiled/tiling";
import { pinCount, primitivesIn } from "./block-wiring";
import { sizeOf } from "./layout";
import { rulesOfBlocks, rulesOfLayout } from "./layout-rules";
import { readTile, type SubTileUse, type UsedPin } from "./physical-tile";
import type { Departures } from "./reading";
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
  const reader = new ClusterReader(document, logic, lut, mainReach, departures);
  const cluster = reader.cluster();
  if (!cluster) return undefined;

  const uses = new Map<XmlElement, SubTileUse>();
  const clusterSites = sites.filter((site) => {
    const use = site.block === logic.block && clusterUse(site, cluster, reader, mainReach);
    if (use) uses.set(site.slot, use);
    return use;
  });
  const pads: PadSite[] = [];
  for (const site of sites.filter(({ slot }) => !uses.has(slot))) {
    for (const kind of ["input", "output"] as const) {
      const { holds = [], inputs = [], outputs = [] } = uses.get(site.slot) ?? {};
      const pin = !holds.includes(kind) && padPin(document, site, `.${kind}`, mainReach);
      if (!pin) continue;
      const own = [{ port: pin.port, rankInPort: 0, group: 0 }];
      const pins = kind === "input" ? { inputs, outputs: own } : { inputs: own, outputs };
      uses.set(site.slot, { holds: [...holds, kind], ...pins });
      pads.push({ site, kind, pin });
    }
  }
  const [entering, leaving] = ["input", "output"].map((kind) =>
    pads.find((pad) => pad.kind === kind),
  );
  if (!entering || !leaving)
    return lacks(`an ${entering ? ".output" : ".input"} that a routed pin leads to`);

  const used = [...new Set([...clusterSites, ...pads.map(({ site }) => site)])];
  noteOtherTiles(root, tiles, used, departures);
  noteOlderForms(root, used, departures);
  notePads(pads, [entering, leaving], departures);
  const tiling = {
    types: tiles.map((tile) => readTile(tile, { uses, reach, routing, departures })),
    rules: rules.map(({ tile, ...rule }) => ({ ...rule, type: tile ? tiles.indexOf(tile) : NONE })),
    customBoxes: routing.customBoxes(),
  };
  const delays = { inputPad: entering.pin.delay, outputPad: leaving.pin.delay, ...reader.delays() };
  return { cluster, layout: size, delays, tiling, routing: routing.routing() };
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
function clusterUse(
  site: TileSite,
  cluster: Cluster,
  reader: ClusterReader,
  reach: PortReach,
): SubTileUse | undefined {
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
  return isWhole ? { holds: ["cluster"], inputs, outputs } : undefined;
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
