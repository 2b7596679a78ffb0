/** The switches that drive an architecture's wires, by the names and places that its file gives them. */
import type { Source, Span } from "../../../base/source";
import type { Architecture, Segment } from "../../fabric/architecture";
import { isXml } from "../../fabric/read-architecture";
import { parseArch } from "../../../formats/arch/parse";
import { named } from "../../../formats/arch-xml/blocks";
import { parseArchXml } from "../../../formats/arch-xml/parse";
import { VPR5 } from "../../../formats/arch-xml/vpr5";
import { Findings } from "../../../formats/findings";
import type { EffortConstants } from "../../../formats/process/effort-section";
import type { XmlElement } from "../../../formats/xml/element";
import type { Rewrite } from "../rewrite";
import { calibrate, evenChain } from "./calibrate";
import type { DriverKind } from "./logical-effort";

/** A wire that spans the die is taken to span so many tiles. */
const LONG_WIRE = 16;

const PREFIXES = { switchBox: "sbox", outputPin: "cout" } as const;
type DriverRole = keyof typeof PREFIXES;

/** One switch, as the driver of one type of segment. */
export interface WireDriver {
  readonly name: string;
  readonly segment: Segment;
  readonly length: number;
  readonly kind: DriverKind;
  /** Its index in `Routing.switches` for each way in which it drives this segment. */
  readonly roles: readonly { readonly role: DriverRole; readonly index: number }[];
  /** Of its definition. */
  readonly span: Span;
  /** In an XML file. */
  readonly element?: XmlElement;
  /** Whether the dialect has attributes for its inverters. */
  readonly hasInverterSizes: boolean;
}

/** A pass transistor has no driver to size, and is left out. */
export function wireDrivers(source: Source, { routing }: Architecture): WireDriver[] {
  const document = isXml(source) ? parseArchXml(new Findings(source)) : undefined;
  const statements = document
    ? []
    : parseArch(new Findings(source)).filter(({ keyword }) => keyword.text === "switch");
  const elementOf = (segment: number, role: DriverRole): XmlElement | undefined => {
    const written = document?.root.get("segmentlist").children[segment];
    const tag = role === "switchBox" ? "wire_switch" : "opin_switch";
    const [use] =
      written?.text("type") === "bidir" ? written.all(tag) : (written?.all("mux", "mux_inc") ?? []);
    return document && named(document.root.get("switchlist").children, use.text("name"));
  };
  return routing.segments.flatMap((segment, at) => {
    const uses = (
      [
        ["switchBox", segment.wireSwitch],
        ["outputPin", segment.pinSwitch],
      ] as const
    )
      .filter(([, index]) => routing.switches[index].buffered)
      .map(([role, index]) => {
        const element = elementOf(at, role);
        const name = element?.text("name") ?? statements[index].value?.text ?? "";
        return { role, index, element, name, span: (element ?? statements[index]).span };
      });
    return [...new Set(uses.map(({ name }) => name))].map((name): WireDriver => {
      const own = uses.filter((use) => use.name === name);
      return {
        name,
        segment,
        length: segment.length === "long" ? LONG_WIRE : segment.length,
        kind: routing.wires === "singleDriver" ? "single" : "tristate",
        roles: own.map(({ role, index }) => ({ role, index })),
        span: own[0].span,
        element: own[0].element,
        hasInverterSizes: document?.dialect === VPR5,
      };
    });
  });
}

/** Nothing unless the architecture describes its transistors. */
export function derivedConstants(
  { technology }: Architecture,
  { roles: [{ role, index }], segment }: WireDriver,
): EffortConstants | undefined {
  const sizes = technology?.switches[index];
  return technology && sizes && calibrate(technology, sizes[role].input, sizes.pass, segment);
}

const written = (sizes: readonly number[]): string =>
  sizes.map((size) => Number(size.toPrecision(3))).join("_");

/** Gives the switch the output inverters √B and B. Nothing if it has them, or if its dialect cannot say so. */
export function driverSizeEdits(
  { element, roles, hasInverterSizes }: WireDriver,
  size: number,
): Rewrite[] {
  if (!element || !hasInverterSizes) return [];
  const end = Math.max(...[...element.attributes.values()].map(({ value }) => value.end + 1));
  let missing = "";
  const edits = roles.flatMap(({ role }) => {
    const [input, output] = ["input", "output"].map(
      (side) => `${PREFIXES[role]}_${side}_inverter_sizes`,
    );
    const before = (element.text(input) ?? "1")
      .split(/[_\s]+/)
      .filter(Boolean)
      .map(Number);
    return [
      [input, evenChain(before).join("_")],
      [output, written([Math.sqrt(size), size])],
    ].flatMap(([attribute, newText]) => {
      const value = element.value(attribute);
      if (!value) missing += ` ${attribute}="${newText}"`;
      return value && value.text !== newText
        ? { span: { start: value.start, end: value.end }, newText }
        : [];
    });
  });
  return missing ? [...edits, { span: { start: end, end }, newText: missing }] : edits;
}
