/** Questions about an architecture file that its model does not answer. */
import { type Location, type Source, startOf } from "../../base/source";
import { parseArch } from "../../formats/arch/parse";
import { layoutsOf } from "../../formats/arch-xml/blocks";
import { type ArchDocument, parseArchXml } from "../../formats/arch-xml/parse";
import { Findings } from "../../formats/findings";
import { LIMITS } from "../../formats/limits";
import type { XmlElement } from "../../formats/xml/element";
import { readModel } from "./from-xml";
import { capacityOf, type GridCapacity, gridFor, lackOf } from "./grid-size";
import { isXml } from "./read-architecture";
import { deviceName, layoutNamed } from "./xml/devices";

/** Each costs a reading of the blocks. */
const LAYOUTS_TRIED = 20;

function documentOf(source: Source): ArchDocument | undefined {
  return isXml(source) ? parseArchXml(new Findings(source)) : undefined;
}

/** Where the size of the grid is given. A file for VPR 4.3 gives none. */
export function layoutLocation(source: Source, device?: string): Location {
  const root = documentOf(source)?.root;
  const layout = root && (layoutNamed(root, device) ?? root.find("layout"));
  return layout ? { source, span: layout.name } : startOf(source);
}

/** Where the kinds of wire are given. */
export function wiresLocation(source: Source): Location {
  const span = isXml(source)
    ? documentOf(source)?.root.find("segmentlist")?.name
    : parseArch(new Findings(source)).find(({ keyword }) => keyword.text === "segment")?.keyword;
  return span ? { source, span } : startOf(source);
}

/** The smallest device that our flow can build with this much room, in a file without errors. */
export function deviceWithRoom(source: Source, needed: GridCapacity): string | undefined {
  const document = documentOf(source);
  if (!document) return undefined;
  const area = (layout: XmlElement): number =>
    layout.tag === "fixed_layout"
      ? layout.number("width") * layout.number("height")
      : Number.MAX_SAFE_INTEGER;
  const hasRoom = (device: string): boolean => {
    const findings = new Findings(source);
    const architecture = findings.checked(readModel(document, { device }, findings)).value;
    if (!architecture) return false;
    const room = capacityOf(architecture, gridFor(architecture, needed, LIMITS.gridSide));
    return lackOf(room, needed) === undefined;
  };
  return layoutsOf(document.root)
    .filter((layout) => area(layout) >= needed.clusters)
    .sort((a, b) => area(a) - area(b))
    .slice(0, LAYOUTS_TRIED)
    .map(deviceName)
    .find(hasRoom);
}

/** The text without its other layouts, so that it describes this device and needs no setting. */
export function textOfDevice(source: Source, device?: string): string {
  const root = device === undefined ? undefined : documentOf(source)?.root;
  const chosen = root && layoutNamed(root, device);
  if (!root || !chosen) return source.text;
  return layoutsOf(root)
    .filter((layout) => layout !== chosen)
    .sort((a, b) => b.span.start - a.span.start)
    .reduce((text, { span }) => text.slice(0, span.start) + text.slice(span.end), source.text);
}
