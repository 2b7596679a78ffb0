/**
 * The inside of a VTR block with one mode chosen at each level, as a graph of ports.
 *
 * All instances of a block and all pins of a port are taken as one, so the graph has the size of
 * the text, whatever `num_pb` and `num_pins` say.
 */
import { sum } from "../../../base/arrays";
import { isTrue } from "../../../formats/arch-xml/marks";
import { type Pins, pinsIn, type Symbols } from "../../../formats/arch-xml/symbols";
import type { XmlElement } from "../../../formats/xml/element";

/** A primitive, with the blocks and modes around it from the outermost inward. */
export interface Primitive {
  readonly block: XmlElement;
  readonly around: readonly XmlElement[];
  readonly copies: number;
}

/** Those of one `blif_model`, or of any, in every mode that the packer may use. */
export function primitivesIn(
  block: XmlElement,
  model?: string,
  around: XmlElement[] = [],
  copies = 1,
): Primitive[] {
  if (isTrue(block.text("disable_packing"))) return [];
  const held = block.text("blif_model");
  if (held !== undefined && held === (model ?? held)) return [{ block, around, copies }];
  return block
    .all("mode", "pb_type")
    .flatMap((inner) =>
      primitivesIn(
        inner,
        model,
        [...around, block],
        copies * (inner.tag === "mode" ? 1 : inner.number("num_pb", 1)),
      ),
    );
}

/** The delays that an element gives for the pins that it lists. */
export function delaysOf(annotation: XmlElement): number[] {
  if (annotation.tag === "delay_matrix") {
    return annotation.text("type") === "max"
      ? annotation.words().map(({ text }) => Number(text))
      : [];
  }
  return [Number(annotation.text("max") ?? annotation.text("min") ?? annotation.text("value"))];
}

export const mean = (values: readonly number[]): number => sum(values) / Math.max(1, values.length);

interface Link {
  readonly to: XmlElement;
  readonly delay: number;
  /** Whether, with the links before it, it lets every pin of the one port drive all of the other. */
  readonly isCrossbar: boolean;
  /** Those that give its delay. */
  readonly annotations: readonly XmlElement[];
}

/** One item for each port of a list, as wide as all of that port's together. */
function byPort(list: readonly Pins[]): Pins[] {
  const merged = new Map<XmlElement, Pins>();
  for (const item of list)
    merged.set(item.port, { ...item, width: item.width + (merged.get(item.port)?.width ?? 0) });
  return [...merged.values()];
}

export class BlockWiring {
  /** The primitives of the modes that are taken. */
  readonly primitives: XmlElement[] = [];
  private readonly links = new Map<XmlElement, Link[]>();
  /** By two ports: how many pins of the second can choose among all pins of the first. */
  private readonly choosers = new Map<XmlElement, Map<XmlElement, number>>();

  /** Takes the modes that hold the primitive, and any mode of the blocks that do not hold it. */
  constructor(
    private readonly symbols: Symbols,
    private readonly primitive: Primitive,
  ) {
    this.addBlock(primitive.around[0] ?? primitive.block);
  }

  private addBlock(block: XmlElement): void {
    if (block.value("blif_model")) this.primitives.push(block);
    const chosen = block.all("mode").find((mode) => this.primitive.around.includes(mode));
    for (const inner of chosen ? [chosen] : block.all("mode", "pb_type")) this.addBlock(inner);
    for (const link of block.find("interconnect")?.children ?? []) this.addLink(link);
  }

  private addLink(link: XmlElement): void {
    const pins = (element: XmlElement, end: string): readonly Pins[] =>
      pinsIn(this.symbols, element, end);
    const annotations = link.all("delay_constant", "delay_matrix");
    for (const from of byPort(pins(link, "input"))) {
      const links = this.links.get(from.port) ?? [];
      this.links.set(from.port, links);
      const leaving = annotations.filter((note) =>
        pins(note, "in_port").some(({ port }) => port === from.port),
      );
      const choosers = this.choosers.get(from.port) ?? new Map<XmlElement, number>();
      this.choosers.set(from.port, choosers);
      for (const to of byPort(pins(link, "output"))) {
        const notes = leaving.filter((note) =>
          pins(note, "out_port").some(({ port }) => port === to.port),
        );
        // A crossbar may be spelt out as one multiplexer for each input pin.
        const isChoice = link.tag === "complete" || (link.tag === "mux" && to.width === 1);
        if (isChoice && to.port.tag === "input" && from.width >= from.wholeWidth)
          choosers.set(to.port, (choosers.get(to.port) ?? 0) + to.width);
        const isCrossbar = (choosers.get(to.port) ?? 0) >= to.wholeWidth;
        links.push({
          to: to.port,
          delay: mean(notes.flatMap(delaysOf)),
          isCrossbar,
          annotations: notes,
        });
      }
    }
  }

  /** The least delay to each port that the given ones reach without crossing a primitive. */
  delaysFrom(ports: readonly XmlElement[]): Map<XmlElement, number> {
    const delays = new Map(ports.map((port) => [port, 0]));
    const waiting = new Set(ports);
    for (const port of waiting) {
      waiting.delete(port);
      for (const { to, delay } of this.links.get(port) ?? []) {
        const arrival = (delays.get(port) ?? 0) + Math.max(0, delay);
        if (arrival >= (delays.get(to) ?? Infinity)) continue;
        delays.set(to, arrival);
        waiting.add(to);
      }
    }
    return delays;
  }

  /** The least delay from any of the first ports to any of the second, if there is a way. */
  delay(from: readonly XmlElement[], to: readonly XmlElement[]): number | undefined {
    const delays = this.delaysFrom(from);
    return to.flatMap((port) => delays.get(port) ?? []).sort((a, b) => a - b)[0];
  }

  /** The annotations of each link on some way from the first ports to the second. */
  annotationsBetween(
    from: readonly XmlElement[],
    to: readonly XmlElement[],
  ): Link["annotations"][] {
    const links = [...this.delaysFrom(from).keys()].flatMap((port) =>
      (this.links.get(port) ?? []).map((link) => ({ port, link })),
    );
    const drivers = new Map<XmlElement, XmlElement[]>();
    for (const { port, link } of links) {
      const known = drivers.get(link.to) ?? [];
      drivers.set(link.to, known);
      known.push(port);
    }
    const leading = new Set(to);
    for (const port of leading) for (const driver of drivers.get(port) ?? []) leading.add(driver);
    return links.flatMap(({ link }) => (leading.has(link.to) ? [link.annotations] : []));
  }

  hasCrossbar(from: XmlElement, to: readonly XmlElement[]): boolean {
    const behind = [...this.delaysFrom([from]).keys()]
      .flatMap((port) => this.links.get(port) ?? [])
      .flatMap((link) => (link.isCrossbar ? link.to : []));
    return this.delay(behind, to) !== undefined;
  }
}

export const inputsOf = (block: XmlElement): XmlElement[] => block.all("input");
export const outputsOf = (block: XmlElement): XmlElement[] => block.all("output");
export const pinCount = (ports: readonly XmlElement[]): number =>
  sum(ports.map((port) => port.number("num_pins")));
