/** Reads a `pb_type` and all that it holds. Its names have been checked. */
import { named, parsePinName, pinItems, portsOf } from "../../../formats/arch-xml/blocks";
import { isTrue } from "../../../formats/arch-xml/marks";
import { wordsOf, type XmlElement, type XmlText } from "../../../formats/xml/element";
import type {
  BlockMode,
  BlockPort,
  BlockType,
  IndexRun,
  Interconnect,
  PairDelays,
  PinPairs,
  PinRun,
  PrimitiveModel,
  RegisterDelay,
} from "../blocks/block-type";
import { NONE } from "../graph";
import { delaysOf } from "./block-wiring";

/** What VPR calls the one mode of a block that lists none. */
const IMPLICIT_MODE = "default";

/** The block whose own pins a name can mean, and the children of the mode that it stands in. */
interface Scope {
  readonly block: XmlElement;
  readonly children: readonly XmlElement[];
}

export function readBlockType(block: XmlElement): BlockType {
  const shell = {
    name: block.text("name") ?? "",
    copies: block.number("num_pb", 1),
    ports: portsOf(block).map((port) => readPort(port, block)),
  };
  if (block.value("blif_model")) return { ...shell, modes: [], model: readPrimitive(block) };
  const modes = block.find("mode") ? block.all("mode") : [block];
  return {
    ...shell,
    modes: modes
      .filter((mode) => !isTrue(mode.text("disable_packing")))
      .map((mode) => readMode(mode, block)),
  };
}

function readPort(port: XmlElement, block: XmlElement): BlockPort {
  return {
    name: port.text("name") ?? "",
    kind: port.tag as BlockPort["kind"],
    size: port.number("num_pins", 1),
    isData: block.text("class") === "memory" && /^data/.test(port.text("port_class") ?? ""),
  };
}

function readMode(mode: XmlElement, block: XmlElement): BlockMode {
  const scope = { block, children: mode.all("pb_type") };
  return {
    name: mode === block ? IMPLICIT_MODE : (mode.text("name") ?? ""),
    children: scope.children.map(readBlockType),
    interconnect: (mode.find("interconnect")?.all("complete", "direct", "mux") ?? []).map(
      (link): Interconnect => ({
        name: link.text("name") ?? "",
        kind: link.tag as Interconnect["kind"],
        inputs: setsIn(link.value("input"), scope),
        outputs: setsIn(link.value("output"), scope),
        delays: readDelays(link, scope),
        packPatterns: link.all("pack_pattern").map((pattern) => pairsOf(pattern, scope)),
      }),
    ),
  };
}

function readPrimitive(block: XmlElement): PrimitiveModel {
  const scope = { block, children: [] };
  const registers = (tag: string): RegisterDelay[] =>
    block.all(tag).map((note) => ({
      pins: runsIn(note.value("port"), scope),
      seconds: delaysOf(note)[0],
      clock: portsOf(block).findIndex((port) => port.text("name") === note.text("clock")),
    }));
  const kind = block.text("class");
  return {
    name: (block.text("blif_model") ?? "").replace(/^\.subckt\s+/, ""),
    class: kind === "lut" || kind === "memory" ? kind : undefined,
    delays: readDelays(block, scope),
    setups: registers("T_setup"),
    clockToOutputs: registers("T_clock_to_Q"),
  };
}

function readDelays(owner: XmlElement, scope: Scope): PairDelays[] {
  return owner
    .all("delay_constant", "delay_matrix")
    .map((note) => ({ ...pairsOf(note, scope), seconds: delaysOf(note) }))
    .filter(({ seconds }) => seconds.length > 0);
}

function pairsOf(note: XmlElement, scope: Scope): PinPairs {
  return { from: runsIn(note.value("in_port"), scope), to: runsIn(note.value("out_port"), scope) };
}

/** Each name is a set of its own, unless braces join several. */
function setsIn(list: XmlText | undefined, scope: Scope): PinRun[][] {
  return (list ? wordsOf(list, /\{[^{}]*\}|[^{}]+/g) : []).flatMap((part) => {
    const runs = runsIn(part, scope);
    return part.text.startsWith("{") ? [runs] : runs.map((run) => [run]);
  });
}

function runsIn(list: XmlText | undefined, { block, children }: Scope): PinRun[] {
  return (list ? pinItems(list) : []).flatMap((item) => {
    const name = parsePinName(item);
    if (!name) return [];
    // Inside a primitive any name means that primitive, and a block may share its name with a child.
    const candidates = [block, ...children].filter(
      (one) => children.length === 0 || one.text("name") === name.block.text,
    );
    const owner = candidates.find((one) => named(portsOf(one), name.port.text));
    if (!owner) return [];
    const ports = portsOf(owner);
    const port = ports.findIndex((one) => one.text("name") === name.port.text);
    const [ofBlock, ofPort] = item.text.split(".");
    return {
      child: owner === block ? NONE : children.indexOf(owner),
      copies: owner === block ? [0, 0] : runIn(ofBlock, owner.number("num_pb", 1)),
      port,
      bits: runIn(ofPort, ports[port].number("num_pins", 1)),
    };
  });
}

/** VPR counts `[a:b]` from b to a. */
function runIn(text: string, size: number): IndexRun {
  const [a = size - 1, b] = text.match(/(?<=[[:]\s*)\d+/g)?.map(Number) ?? [undefined, 0];
  const within = (value: number): number => Math.min(value, size - 1);
  return [within(b ?? a), within(a)];
}
