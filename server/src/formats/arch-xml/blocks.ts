/** Ways around VTR's hierarchy of tiles, blocks, modes and ports. */
import { sliceOf, wordsOf, type XmlElement, type XmlText } from "../xml/element";

/** Both ends are included, and `low` is never above `high`. */
export interface IndexRange {
  readonly low: number;
  readonly high: number;
}

/** One item of a list of pins: `block[instances].port[pins]`. */
export interface PinName {
  readonly block: XmlText;
  readonly instances?: IndexRange;
  readonly port: XmlText;
  readonly pins?: IndexRange;
}

const PART = String.raw`([^.[\]]+)(?:\[\s*(\d+)\s*(?::\s*(\d+)\s*)?\])?`;
/** VPR passes over a surplus closing bracket, and files in use have one. */
const PIN_NAME = new RegExp(String.raw`^${PART}\.${PART}\]?$`);

/** Braces only group the inputs of a multiplexer, and a space may stand inside brackets. */
export function pinItems(list: XmlText): XmlText[] {
  return wordsOf(list, /(?:\[[\s\d:]{1,40}\]|[^\s{}]){1,1000}/g);
}

export function parsePinName(item: XmlText): PinName | undefined {
  const match = PIN_NAME.exec(item.text);
  if (!match) return undefined;
  const [, block, firstInstance, lastInstance, port, firstPin, lastPin] = match;
  return {
    block: sliceOf(item, 0, block),
    instances: indexRange(firstInstance, lastInstance),
    port: sliceOf(item, item.text.indexOf(".") + 1, port),
    pins: indexRange(firstPin, lastPin),
  };
}

function indexRange(first?: string, last = first): IndexRange | undefined {
  if (first === undefined) return undefined;
  const ends = [Number(first), Number(last)];
  return { low: Math.min(...ends), high: Math.max(...ends) };
}

/** Of a block, tile or model. Inputs come first, then outputs, then clocks, as VPR numbers pins. */
export function portsOf(owner: XmlElement): XmlElement[] {
  return [
    ...["input", "output", "clock", "port"].flatMap((tag) => owner.all(tag)),
    ...owner.all("sub_tile", "input_ports", "output_ports").flatMap(portsOf),
  ];
}

/** The outermost blocks stand for tiles in a file that has none, as before VTR 9. */
export function tilesOf(root: XmlElement): XmlElement[] {
  return root.find("tiles")?.all("tile") ?? outermostBlocks(root);
}

export function outermostBlocks(root: XmlElement): XmlElement[] {
  return root.find("complexblocklist")?.all("pb_type") ?? [];
}

export function named(elements: readonly XmlElement[], name?: string): XmlElement | undefined {
  return elements.find((element) => element.text("name") === name);
}

/** The layouts since VTR 8. The one that fits the design comes first, as it is the default. */
export function layoutsOf(root: XmlElement): XmlElement[] {
  return ["auto_layout", "fixed_layout"].flatMap((tag) => root.find("layout")?.all(tag) ?? []);
}

/** What stands before `_type` and `_val` in an <fc>. VTR 7 wrote `default_in` for `in`. */
export function fcPrefix(fc: XmlElement, direction: string): string {
  const old = `default_${direction}`;
  return fc.tag === "fc" && fc.value(`${old}_type`) ? old : direction;
}
