/** The terms in which a dialect marks its statements, and the marks that both dialects share. */
import {
  BUILT,
  builtBut,
  FOR_AREA,
  type Mark,
  simplified,
  UNIFORM_ONLY,
  withoutEffect,
} from "../arch/mark";
import type { BitstreamFormat } from "../bitstream/document";
import type { XmlElement } from "../xml/element";

/** `value` is that of the marked attribute. */
type Condition = (element: XmlElement, value: string) => boolean;

export interface XmlMark extends Mark {
  /** Of a simplified statement that no reader looks at: its note is reported where this holds. */
  readonly report?: { readonly severity: "info" | "warning"; readonly when: Condition };
  /** The reader for an earlier format of bitstream does not look at it. */
  readonly readSince?: BitstreamFormat;
}

/** Nothing that is built depends on its value, so a fault in it can harm no reader. */
export const isUnread = ({ kind, report }: XmlMark): boolean =>
  kind === "without effect" || report !== undefined;

/** The fabric that we build could still be made from the described one, or nearly. */
export const leftOut = (note: string, when: Condition = () => true): XmlMark => ({
  ...simplified(note),
  report: { severity: "info", when },
});

/** The fabric that we build may route better or worse than the described one. */
export const replacedBy = (note: string, when: Condition = () => true): XmlMark => ({
  ...simplified(note),
  report: { severity: "warning", when },
});

export const isTrue = (value = ""): boolean => value === "true" || value === "1";

/**
 * By key of the element table: the element's mark, then those of its attributes, with spaces
 * between names that share one. An unread element needs no more, and marks all that it holds.
 */
export type MarkTable = Readonly<
  Record<string, readonly [XmlMark, attributes?: Readonly<Record<string, XmlMark>>]>
>;

export const built = (attributes: string): MarkTable[string] => [BUILT, { [attributes]: BUILT }];

const HARD_COLUMNS = simplified(
  "Our flow builds a ring of pads around clusters, and leaves columns of other tiles empty.",
);

const PROFILE: MarkTable[string] = [
  UNIFORM_ONLY,
  {
    "distr peak": UNIFORM_ONLY,
    "width xpeak dc": withoutEffect("A uniform profile has no use for it."),
  },
];

const PATTERN: MarkTable[string] = [
  builtBut("A long line is built with all its boxes."),
  { type: withoutEffect("There is only this one form.") },
];

export const COMMON_MARKS: MarkTable = {
  sizing: [FOR_AREA],
  area: [FOR_AREA],
  "timing:device": built("C_ipin_cblock T_ipin_cblock"),
  chan_width_distr: [UNIFORM_ONLY],
  "io:channel": [UNIFORM_ONLY, { width: UNIFORM_ONLY }],
  x: PROFILE,
  y: PROFILE,
  switchlist: [BUILT],
  segmentlist: [BUILT],
  "mux:segment": built("name"),
  wire_switch: built("name"),
  opin_switch: built("name"),
  sb: PATTERN,
  cb: PATTERN,
  gridlocations: [HARD_COLUMNS],
  "loc:grid": [HARD_COLUMNS, { "type priority pos": HARD_COLUMNS, "start repeat": BUILT }],
};

export const SWITCH_BLOCK_MARKS: Readonly<Record<string, XmlMark>> = {
  type: simplified("Wilton switch boxes are built in place of custom ones."),
  fs: replacedBy(
    "Switch boxes are built with an fs of 3.",
    (box, fs) => Number(fs) !== 3 && box.text("type") !== "custom",
  ),
};
