/** Follows a signal backwards through a packed block of VTR, adding up the delays of its architecture. */
import { largest } from "../../../base/arrays";
import { type IndexRange, named, parsePinName, pinItems } from "../../../formats/arch-xml/blocks";
import { portsIn } from "../../../formats/vpr/net";
import type { XmlElement, XmlText } from "../../../formats/xml/element";

export interface BlockPin {
  readonly block: XmlElement;
  readonly port: string;
  readonly index: number;
}

export interface Origin {
  /** The net's name, where it enters the outermost block or leaves a primitive. */
  readonly net: XmlText;
  readonly pin: BlockPin;
  readonly isExternal: boolean;
  readonly delay: number;
}

const DRIVER = /^([^.[]+)(\[\d+\])?\.([^[]+)\[(\d+)\]->(.+)$/;
/** Only a damaged file has a way this long: it runs in a circle. */
const MAX_HOPS = 200;

export const typeOfInstance = (block: XmlElement): string =>
  (block.text("instance") ?? "").replace(/\[.*/, "");
const isWithin = (value: number, range?: IndexRange): boolean =>
  !range || (value >= range.low && value <= range.high);

export class BlockTracer {
  private readonly types = new Map<XmlElement, XmlElement | undefined>();
  private readonly words = new Map<XmlElement, XmlText[]>();

  /** `onMismatch` throws. */
  constructor(
    private readonly blockTypes: readonly XmlElement[],
    private readonly onMismatch: (at: XmlElement, difference: string) => never,
  ) {}

  /** The pins of a block that carry a signal. */
  usedPins(block: XmlElement, group: "inputs" | "outputs" | "clocks"): BlockPin[] {
    return portsIn(block, group).flatMap((port) =>
      this.wordsOf(port).flatMap(({ text }, index) =>
        text === "open" ? [] : { block, port: port.text("name") ?? "", index },
      ),
    );
  }

  trace(start: BlockPin): Origin {
    let delay = 0;
    for (let pin = start, hops = 0; hops < MAX_HOPS; hops++) {
      const port = named(portsIn(pin.block, "inputs", "outputs", "clocks"), pin.port);
      const word = port && this.wordsOf(port).at(pin.index);
      if (!word || word.text === "open") break;
      const isOutput = port.parent?.tag === "outputs";
      const match = DRIVER.exec(word.text);
      if (!match) return { net: word, pin, isExternal: !isOutput, delay };
      const [, name, instance, sourcePort, index, link] = match;
      const scope = (isOutput ? pin.block : pin.block.parent) ?? pin.block;
      const block =
        (instance && scope.children.find((child) => child.text("instance") === name + instance)) ||
        scope;
      const source = { block, port: sourcePort, index: Number(index) };
      delay += this.linkDelay(scope, link, source, pin);
      pin = source;
    }
    return this.onMismatch(
      start.block,
      `pin ${start.index} of its port "${start.port}" leads to no net`,
    );
  }

  /** The `pb_type` of a leaf. VTR puts LUTs and memories one level further down than the architecture does. */
  primitiveOf(leaf: XmlElement): XmlElement {
    const type = this.typeOf(leaf) ?? (leaf.parent && this.typeOf(leaf.parent));
    return type?.text("blif_model")
      ? type
      : this.onMismatch(leaf, `the architecture has no primitive "${typeOfInstance(leaf)}" here`);
  }

  /** By physical pin of a port: the pin of the netlist's cell that it serves, where VTR has permuted them. */
  rotationOf(leaf: XmlElement, port: string): number[] | undefined {
    const maps = leaf.all("inputs").flatMap((group) => group.all("port_rotation_map"));
    return named(maps, port)
      ?.words()
      .map(({ text }) => Number(text));
  }

  /** Through a primitive, if there is a way. */
  primitiveDelay(type: XmlElement, from: BlockPin, to: BlockPin): number | undefined {
    const delays = type
      .all("delay_constant", "delay_matrix")
      .flatMap((note) => this.delayIn(note, from, to, false) ?? []);
    return delays.length > 0 ? largest(delays) : undefined;
  }

  /** The `T_setup` or `T_clock_to_Q` of a pin, if it has a register. */
  registerDelay(
    type: XmlElement,
    tag: "T_setup" | "T_clock_to_Q",
    pin: BlockPin,
  ): number | undefined {
    const note = type.all(tag).find((candidate) => this.lists(candidate, "port", pin, false));
    return note && note.number("value", note.number("max", note.number("min")));
  }

  private linkDelay(scope: XmlElement, link: string, from: BlockPin, to: BlockPin): number {
    const type = this.typeOf(scope);
    if (!type)
      return this.onMismatch(
        scope,
        `the architecture has no block "${typeOfInstance(scope)}" here`,
      );
    // A LUT that only passes a signal on takes as long as any other.
    if (type.text("blif_model"))
      return (scope.text("mode") === "wire" && this.primitiveDelay(type, from, to)) || 0;
    const wiring = named(this.modeOf(scope, type).find("interconnect")?.children ?? [], link);
    if (!wiring)
      return this.onMismatch(
        scope,
        `"${typeOfInstance(scope)}" has no interconnect "${link}" in the architecture`,
      );
    return largest(
      wiring
        .all("delay_constant", "delay_matrix")
        .map((note) => this.delayIn(note, from, to, true) ?? 0),
    );
  }

  private delayIn(
    note: XmlElement,
    from: BlockPin,
    to: BlockPin,
    matchesBlock: boolean,
  ): number | undefined {
    if (
      note.text("type") === "min" ||
      !this.lists(note, "in_port", from, matchesBlock) ||
      !this.lists(note, "out_port", to, matchesBlock)
    )
      return undefined;
    if (note.tag === "delay_constant") return note.number("max", note.number("min"));
    const values = this.wordsOf(note).map(({ text }) => Number(text));
    const inputs = note.parent?.all("input") ?? [];
    const isOnePerInput = inputs.length === 1 && inputs[0].number("num_pins") === values.length;
    return isOnePerInput ? values.at(from.index) : largest(values);
  }

  private lists(
    note: XmlElement,
    attribute: string,
    { block, port, index }: BlockPin,
    matchesBlock: boolean,
  ): boolean {
    const list = note.value(attribute);
    const instance = Number(/\[(\d+)\]/.exec(block.text("instance") ?? "")?.[1]);
    return (list ? pinItems(list) : []).some((item) => {
      const name = parsePinName(item);
      if (name?.port.text !== port || !isWithin(index, name.pins)) return false;
      const isOwner = note.closest("pb_type")?.text("name") === name.block.text;
      return (
        !matchesBlock ||
        (name.block.text === typeOfInstance(block) &&
          (isOwner || isWithin(instance, name.instances)))
      );
    });
  }

  private modeOf(block: XmlElement, type: XmlElement): XmlElement {
    return named(type.all("mode"), block.text("mode")) ?? type;
  }

  private typeOf(block: XmlElement): XmlElement | undefined {
    if (!this.types.has(block)) {
      const { parent } = block;
      const outer = parent?.parent && this.typeOf(parent);
      const choices = parent?.parent
        ? outer && this.modeOf(parent, outer).all("pb_type")
        : this.blockTypes;
      this.types.set(block, named(choices ?? [], typeOfInstance(block)));
    }
    return this.types.get(block);
  }

  private wordsOf(element: XmlElement): XmlText[] {
    const words = this.words.get(element) ?? element.words();
    this.words.set(element, words);
    return words;
  }
}
