/** Wires and switches, which both dialects describe alike. */
import { range, sum } from "../../../base/arrays";
import { named } from "../../../formats/arch-xml/blocks";
import { FLAG } from "../../../formats/arch-xml/common-elements";
import type { XmlElement, XmlText } from "../../../formats/xml/element";
import type { Routing, Segment, Switch } from "../architecture";
import type { Departures } from "./reading";

const UNBUFFERED = ["pass_gate", "pass_trans", "short"];
/** Since VTR 8. Before it, a "buffer" could be turned off. */
export const ALWAYS_ON = ["short", "buffer"];

export function readRouting(root: XmlElement, departures: Departures): Routing {
  const device = root.get("device");
  const listed = root.get("switchlist").children;
  const switches = listed.map((element) => readSwitch(element, departures));
  const indexOf = (name?: string): number => listed.indexOf(named(listed, name) ?? listed[0]);
  const inputName = device.find("connection_block")?.text("input_switch_name");
  if (inputName === undefined) switches.push(connectionBoxSwitch(device.find("timing")));

  const segments = root.get("segmentlist").children;
  for (const segment of segments) notePassedOver(segment, departures);
  const used = [inputName, ...segments.flatMap(driversOf).map((choice) => choice.text("name"))];
  for (const element of listed) {
    if (
      ALWAYS_ON.includes(element.text("type") ?? "") &&
      inputName &&
      used.includes(element.text("name"))
    )
      departures.replaced(element.at("type"), "This is built as a switch that can be turned off.");
  }
  const total = sum(segments.map((segment) => segment.number("freq", 1)));
  requireUniformChannels(device.find("chan_width_distr"), departures);
  return {
    wires: segments[0].text("type") === "bidir" ? "bidirectional" : "singleDriver",
    switchBox: readSwitchBox(device.get("switch_block")),
    segments: segments.map((segment) => readSegment(segment, total, indexOf)),
    switches,
    inputSwitch: inputName === undefined ? listed.length : indexOf(inputName),
  };
}

function readSwitch(element: XmlElement, departures: Departures): Switch {
  const byFanIn = element.all("Tdel").map((delay) => delay.number("delay"));
  if (byFanIn.length > 1)
    departures.simplified(element.name, "The mean of these delays is used at every fan-in.");
  if (byFanIn.length > 0 && element.value("Tdel"))
    departures.replaced(element.at("Tdel"), "This is passed over, as <Tdel> counts instead.");
  return {
    buffered: !UNBUFFERED.includes(element.text("type") ?? ""),
    resistance: element.number("R"),
    inputCapacitance: element.number("Cin"),
    outputCapacitance: element.number("Cout"),
    delay: byFanIn.length > 0 ? sum(byFanIn) / byFanIn.length : element.number("Tdel"),
  };
}

function connectionBoxSwitch(timing?: XmlElement): Switch {
  return {
    buffered: true,
    resistance: 0,
    inputCapacitance: timing?.number("C_ipin_cblock") ?? 0,
    outputCapacitance: 0,
    delay: timing?.number("T_ipin_cblock") ?? 0,
  };
}

/** The switch from other wires comes first, and the one from output pins last. */
function driversOf(segment: XmlElement): XmlElement[] {
  return segment.text("type") === "bidir"
    ? [segment.get("wire_switch"), segment.get("opin_switch")]
    : segment.all("mux", "mux_inc").slice(0, 1);
}

const isSet = ({ text }: XmlText): boolean => text === "1" || text === "T";

function notePassedOver(segment: XmlElement, departures: Departures): void {
  const drivers = driversOf(segment);
  const names = drivers.map((driver) => driver.text("name"));
  for (const choice of segment.all("mux", "mux_inc", "wire_switch", "opin_switch")) {
    if (names.includes(choice.text("name"))) continue;
    const message = `This is passed over, as <${drivers[0].tag}> drives this wire.`;
    departures.replaced(choice.name, message);
  }
  for (const pattern of segment.text("length") === "longline" ? segment.all("sb", "cb") : []) {
    if (!pattern.words(FLAG).every(isSet))
      departures.replaced(pattern.name, "A long line is built with all its boxes.");
  }
}

function readSegment(
  segment: XmlElement,
  total: number,
  indexOf: (name?: string) => number,
): Segment {
  const length = segment.text("length") === "longline" ? "long" : segment.number("length", 1);
  const flags = (tag: string, extra: number): boolean[] => {
    const written = length === "long" ? undefined : segment.find(tag)?.words(FLAG);
    return (
      written?.map(isSet) ?? range(0, (length === "long" ? 1 : length) + extra).map(() => true)
    );
  };
  const [wireSwitch, pinSwitch = wireSwitch] = driversOf(segment).map((choice) =>
    indexOf(choice.text("name")),
  );
  return {
    share: segment.number("freq", 1) / total,
    length,
    wireSwitch,
    pinSwitch,
    switchBoxes: flags("sb", 1),
    connectionBoxes: flags("cb", 0),
    resistancePerTile: segment.number("Rmetal"),
    capacitancePerTile: segment.number("Cmetal"),
  };
}

function readSwitchBox(box: XmlElement): Routing["switchBox"] {
  const type = box.text("type") as Routing["switchBox"] | "custom";
  return type === "custom" ? "wilton" : type;
}

function requireUniformChannels(widths: XmlElement | undefined, departures: Departures): void {
  for (const channel of widths?.children ?? []) {
    const isUniform =
      channel.tag === "io"
        ? channel.number("width") === 1
        : channel.text("distr") === "uniform" && channel.number("peak") === 1;
    if (!isUniform)
      departures.unsupported(
        channel.name,
        "Our flow needs every channel to have the same width: uniform, and 1.",
      );
  }
}
