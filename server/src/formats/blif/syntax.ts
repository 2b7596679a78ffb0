import { defineRules } from "../../base/diagnostic";
import type { Span } from "../../base/source";
import type { Token } from "../text/lines";

export const BLIF_RULES = defineRules({
  "blif-syntax": ["error", "A line is no BLIF directive, or has the wrong fields."],
  "bad-cover": ["error", "A row of a `.names` cover does not match its inputs or its other rows."],
  "unsupported-blif": [
    "error",
    "The netlist uses a construct that does not map to LUTs and flip-flops.",
  ],
  "ignored-directive": ["info", "A directive carries nothing that the flow uses."],
  "missing-end": ["warning", "A model has no `.end`, so the file may have been cut short."],
});

/** What each directive means, for hovers and completion. */
export const DIRECTIVES: Readonly<Record<string, string>> = {
  ".model": "`.model NAME` starts a circuit. The first one in the file is the design.",
  ".inputs": "`.inputs NET…` lists the input ports.",
  ".outputs": "`.outputs NET…` lists the output ports.",
  ".clock": "`.clock NET…` lists clocks that come from outside.",
  ".names":
    "`.names INPUT… OUTPUT` is a LUT. Each row below gives input values (`0`, `1`, `-`) and the output for them.",
  ".latch":
    "`.latch INPUT OUTPUT [re|fe CLOCK] [0|1|2|3]` is a flip-flop, with its clock edge and initial value.",
  ".subckt": "`.subckt MODEL PORT=NET…` is an instance of another model.",
  ".gate": "`.gate CELL PORT=NET…` is an instance of a cell, such as a flip-flop of Yosys.",
  ".blackbox": "The model is a hard block, whose logic is not given.",
  ".conn": "`.conn FROM TO` joins two net names (EBLIF).",
  ".barbuf": "`.barbuf FROM TO` is a buffer (ABC).",
  ".short": "`.short FROM TO` is a buffer (ABC).",
  ".cname": "`.cname NAME` names the cell above it (EBLIF).",
  ".attr": "`.attr NAME VALUE` annotates the cell above it (EBLIF).",
  ".param": "`.param NAME VALUE` sets a parameter of the cell above it (EBLIF).",
  ".end": "Ends the model.",
};

/** A `.names`, or a `.conn`, `.barbuf` or `.short` as the buffer that it stands for. */
export interface Names {
  /** They may be new objects each time. */
  readonly inputs: readonly Token[];
  readonly output: Token;
  /** The input part of each row. Equal covers share one list. */
  readonly rows: readonly string[];
  /** What the rows give; every other input gives the opposite. */
  readonly value: 0 | 1;
  /** From a `.cname`, as for the other cells. */
  name?: string;
  span: Span;
}

export interface LatchLine {
  readonly input: Token;
  readonly output: Token;
  readonly clock?: Token;
  readonly edge: "rising" | "falling";
  readonly initial: 0 | 1 | 2 | 3;
  name?: string;
  readonly span: Span;
}

export interface Binding {
  readonly port: Token;
  readonly net: Token;
}

export interface Subcircuit {
  readonly model: Token;
  readonly bindings: readonly Binding[];
  /** Its keyword, if that is `.gate`. */
  readonly gate?: Token;
  name?: string;
  hasParameters?: boolean;
  readonly span: Span;
}

export interface Model {
  readonly name: Token;
  readonly inputs: Token[];
  readonly outputs: Token[];
  readonly clocks: Token[];
  readonly names: Names[];
  readonly latches: LatchLine[];
  readonly subcircuits: Subcircuit[];
  /** The words of lines that could not be read. They may drive or read any of these nets. */
  readonly strays: Token[];
  isBlackBox: boolean;
  /** Whether it has a directive of EBLIF. */
  isExtended: boolean;
  span: Span;
}

export function emptyModel(name: Token, span: Span): Model {
  const ports = { inputs: [], outputs: [], clocks: [] };
  const cells = { names: [], latches: [], subcircuits: [], strays: [] };
  return { name, ...ports, ...cells, isBlackBox: false, isExtended: false, span };
}
