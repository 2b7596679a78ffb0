/** Wires and switches, which both dialects describe alike. */
import { range, sum } from "../../../base/arrays";
import { named } from "../../../formats/arch-xml/blocks";
import { FLAG } from "../../../formats/arch-xml/common-elements";
import type { XmlElement } from "../../../formats/xml/element";
import type { Routing, Segment, Switch } from "../architecture";
import type { Departures } from "./reading";

const UNBUFFERED = ["pass_gate", "pass_trans", "short"];

export function readRouting(root: XmlElement, departures: Departures): Routing {
  const device = root.get("device");
  const listed = root.get("switchlist").children;
  const switches = listed.map((element) => readSwitch(element, departures));
  const indexOf = (name?: string): number => listed.indexOf(named(listed, name) ?? listed[0]);
  const inputName = device.find("connection_block")?.text("input_switch_name");
  if (inputName === undefined) switches.push(connectionBoxSwitch(device.find("timing")));

  const segments = root.get("segmentlist").children;
  for (const segment of segments) noteSpecialUses(segment, departures);
  const total = sum(segments.map((segment) => segment.number("freq", 1)));
  requireUniformChannels(device.find("chan_width_distr"), departures);
  return {
    wires: segments[0].text("type") === "bidir" ? "bidirectional" : "singleDriver",
    switchBox: readSwitchBox(device.get("switch_block"), departures),
    segments: segments.map((segment) => readSegment(segment, total, indexOf)),
    switches,
    inputSwitch: inputName === undefined ? listed.length : indexOf(inputName),
  };
}

function readSwitch(element: XmlElement, departures: Departures): Switch {
  const byFanIn = element.all("Tdel").map((delay) => delay.number("delay"));
  if (byFanIn.length > 1)
    departures.simplified(element.name, "The mean of these delays is used at every fan-in.");
  if (element.number("Cinternal") > 0)
    departures.simplified(element.at("Cinternal"), "This load is left out of delays.");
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

function noteSpecialUses(segment: XmlElement, departures: Departures): void {
  if (segment.value("axis"))
    departures.replaced(segment.at("axis"), "This wire is used in the channels of both axes.");
  if (segment.text("res_type") === "GCLK")
    departures.replaced(
      segment.at("res_type"),
      "This wire is used for signals, as clocks are not routed.",
    );
  const back = segment.find("mux_dec");
  if (back)
    departures.simplified(
      back.name,
      "Wires of both directions are driven by the switch of <mux_inc>.",
    );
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
      written?.map(({ text }) => text === "1") ??
      range(0, (length === "long" ? 1 : length) + extra).map(() => true)
    );
  };
  const driver = (tag: string): number => {
    const [choice] =
      segment.text("type") === "bidir" ? segment.all(tag) : segment.all("mux", "mux_inc");
    return indexOf(choice.text("name"));
  };
  return {
    share: segment.number("freq", 1) / total,
    length,
    wireSwitch: driver("wire_switch"),
    pinSwitch: driver("opin_switch"),
    switchBoxes: flags("sb", 1),
    connectionBoxes: flags("cb", 0),
    resistancePerTile: segment.number("Rmetal"),
    capacitancePerTile: segment.number("Cmetal"),
  };
}

function readSwitchBox(box: XmlElement, departures: Departures): Routing["switchBox"] {
  const type = box.text("type") as Routing["switchBox"] | "custom";
  if (type === "custom") {
    departures.replaced(
      box.at("type"),
      "Wilton switch boxes are built in place of the custom ones.",
    );
    return "wilton";
  }
  if (box.number("fs", 3) !== 3)
    departures.replaced(box.at("fs"), "Switch boxes are built with an fs of 3.");
  return type;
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
