/** Checks that concern several values of an element. They assume that each alone is sound. */
import { sum } from "../../base/arrays";
import type { Span } from "../../base/source";
import { count } from "../../base/wording";
import { ARCH_RULES } from "../arch/rules";
import type { XmlElement } from "../xml/element";
import { fcPrefix } from "./blocks";
import { FLAG } from "./common-elements";
import type { HeldFindings } from "./held-findings";
import { pinsIn, type Symbols } from "./symbols";

interface Context {
  readonly root: XmlElement;
  readonly symbols: Symbols;
  readonly missing: (element: XmlElement, what: string) => void;
  readonly bad: (span: Span, message: string) => void;
}

type Check = (element: XmlElement, context: Context) => void;

export function checkRelations(
  root: XmlElement,
  elements: Iterable<XmlElement>,
  symbols: Symbols,
  findings: HeldFindings,
): void {
  const context: Context = {
    root,
    symbols,
    missing: ({ name, tag }, what) =>
      findings.add(ARCH_RULES["arch-missing"], name, `<${tag}> needs ${what}.`),
    bad: (span, message) => findings.add(ARCH_RULES["arch-bad-value"], span, message),
  };
  for (const element of elements) CHECKS.get(element.tag)?.(element, context);
}

const checkLayout: Check = (layout, { missing }) => {
  const isFixed = layout.value("width") && layout.value("height");
  if (!isFixed && !layout.value("auto") && layout.children.length === 0) {
    missing(layout, '"auto", or "width" and "height"; or, since VTR 8, a layout inside it');
  }
};

const checkDevice: Check = (device, { root, missing }) => {
  if (root.find("tiles") && !device.find("connection_block")) missing(device, "<connection_block>");
  const process = ["tech", "nmos", "pmos", "wire"];
  const absent = process.filter((tag) => !device.find(tag));
  if (absent.length > 0 && absent.length < process.length) {
    missing(device, `<${absent.join(">, <")}> to complete its description of the process`);
  }
};

const checkSegmentList: Check = (list, { bad }) => {
  const segments = list.all("segment");
  const odd = segments.find((segment) => segment.text("type") !== segments[0].text("type"));
  if (odd) bad(odd.at("type"), "Single-driver and bidirectional wires cannot be mixed.");
  if (segments.every((segment) => segment.number("freq", 1) === 0)) {
    bad(list.name, 'No segment has a "freq" above 0.');
  }
};

/** How many flags a pattern has beyond the length of its wire. */
const EXTRA_FLAGS: Readonly<Record<string, number>> = { sb: 1, cb: 0, bend: -1 };

const checkSegment: Check = (segment, { missing, bad }) => {
  if (segment.text("type") === "bidir") {
    for (const tag of ["wire_switch", "opin_switch"]) {
      if (!segment.find(tag)) missing(segment, `<${tag}>, as it is bidirectional`);
    }
  } else if (!segment.find("mux") && !(segment.find("mux_inc") && segment.find("mux_dec"))) {
    missing(segment, "<mux>, as it has a single driver");
  }
  if (segment.text("length") === "longline") return;
  const length = segment.number("length", 1);
  for (const pattern of segment.all(...Object.keys(EXTRA_FLAGS))) {
    const [found, wanted] = [pattern.words(FLAG).length, length + EXTRA_FLAGS[pattern.tag]];
    if (found === wanted) continue;
    bad(
      pattern.name,
      `A wire of length ${length} needs ${count(wanted, "flag")} here, not ${found}.`,
    );
  }
};

function checkReach(type: string | undefined, value: number, span: Span, { bad }: Context): void {
  if (type === "frac" && value > 1) bad(span, "A share of the tracks is at most 1.");
  if (type === "abs" && !Number.isInteger(value)) bad(span, "A number of tracks is whole.");
}

const checkFc: Check = (fc, context) => {
  for (const direction of ["in", "out"]) {
    const prefix = fcPrefix(fc, direction);
    const [type, value] = [`${prefix}_type`, `${prefix}_val`];
    if (!fc.value(type)) context.missing(fc, `"${type}"`);
    else if (!fc.value(value) && fc.text(type) !== "full") context.missing(fc, `"${value}"`);
    checkReach(fc.text(type), fc.number(value), fc.at(value), context);
  }
};

const checkFcOverride: Check = (fc, context) =>
  checkReach(fc.text("fc_type"), fc.number("fc_val"), fc.at("fc_val"), context);

const checkFcContent: Check = (fc, context) => {
  const words = fc.words();
  if (words.length === 1) checkReach(fc.text("type"), Number(words[0].text), words[0], context);
  else if (fc.text("type") !== "full") context.missing(fc, "one number between its tags");
};

const checkPlace: Check = (place, { root, missing }) => {
  if (!place.find("fc") && !root.find("device", "default_fc")) {
    missing(place, "<fc>, unless <device> has a <default_fc>");
  }
};

const widthOf = (element: XmlElement, attribute: string, { symbols }: Context): number =>
  sum(pinsIn(symbols, element, attribute).map(({ width }) => width));

const checkDirect: Check = (direct, context) => {
  const [from, to] = ["input", "output"].map((end) => widthOf(direct, end, context));
  // One list of inputs may drive several lists of outputs.
  const fansOut = pinsIn(context.symbols, direct, "output").every(({ width }) => width === from);
  if (from !== to && !fansOut)
    context.bad(
      direct.name,
      `<direct> joins pins one for one, but here ${count(from, "pin")} would drive ${to}.`,
    );
};

const checkMatrix: Check = (matrix, context) => {
  const [rows, columns] = ["in_port", "out_port"].map((end) => widthOf(matrix, end, context));
  const found = matrix.words().length;
  if (found === rows * columns) return;
  context.bad(
    matrix.name,
    `Expected ${count(rows, "row")} of ${count(columns, "delay")}, and found ${found} in all.`,
  );
};

const checkBounds: Check = (delay, { missing }) => {
  if (!delay.value("max") && !delay.value("min")) missing(delay, '"max" or "min"');
};

const checkPinNumbers: Check = (block, { bad }) => {
  const pins = block.get("pinclasses").children.flatMap((group) => group.words());
  const known = new Set<number>();
  for (const pin of pins) {
    const number = Math.abs(Number(pin.text));
    if (known.has(number)) bad(pin, `Pin ${number} is already in a class.`);
    known.add(number);
  }
  for (const pin of block.get("pinlocations").children.flatMap((side) => side.words())) {
    if (!known.has(Math.abs(Number(pin.text)))) bad(pin, `No <class> holds pin ${pin.text}.`);
  }
};

const CHECKS = new Map<string, Check>(
  Object.entries({
    layout: checkLayout,
    device: checkDevice,
    segmentlist: checkSegmentList,
    segment: checkSegment,
    fc: checkFc,
    default_fc: checkFc,
    fc_override: checkFcOverride,
    fc_in: checkFcContent,
    fc_out: checkFcContent,
    fc_in_extra_pins: checkFcContent,
    fc_out_extra_pins: checkFcContent,
    sub_tile: checkPlace,
    direct: checkDirect,
    delay_matrix: checkMatrix,
    delay_constant: checkBounds,
    T_clock_to_Q: checkBounds,
    type: checkPinNumbers,
  }),
);
