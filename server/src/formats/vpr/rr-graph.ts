/** VTR's routing graph XML, read as a stream into flat arrays. */
import { SaxesParser } from "saxes";
import { IntList } from "../../base/arrays";
import { MAX_COORDINATE, MAX_INDEX } from "../resource-name";

/** In the order of `Part`. */
export const NODE_TYPES = ["CHANX", "CHANY", "IPIN", "OPIN", "", "SOURCE", "SINK"];
export const DIRECTIONS = ["BI_DIR", "INC_DIR", "DEC_DIR"];

/** The integer fields of a node. */
export const Field = {
  id: 0,
  type: 1,
  direction: 2,
  xLow: 3,
  yLow: 4,
  xHigh: 5,
  yHigh: 6,
  index: 7,
  segment: 8,
  count: 9,
} as const;

export interface StoredSwitch {
  readonly name: string;
  readonly type: string;
  /** By the name of its attribute: R, Cin, Cout and Tdel. */
  timing: Record<string, number>;
}

export interface RrGraphFile {
  /** `Field.count` numbers for each node, in the order of the file. */
  readonly nodes: Int32Array;
  /** Resistance and capacitance of each. */
  readonly electrical: readonly number[];
  /** Source, sink and switch of each. */
  readonly edges: Int32Array;
  readonly switches: ReadonlyMap<number, StoredSwitch>;
  /** The XML of the sections that we only pass on: segments, block types and grid. */
  readonly passedOn: string;
}

export class RrGraphError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

const PASSED_ON = new Set(["segments", "block_types", "grid"]);
const MAX_DEPTH = 16;

export const escapeXml = (text: string): string =>
  text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Feed it text in pieces of any size. It throws an `RrGraphError` at the first mistake. */
export class RrGraphReader {
  private readonly parser = new SaxesParser();
  private readonly nodes = new IntList();
  private readonly electrical: number[] = [];
  private readonly edges = new IntList();
  private readonly switches = new Map<number, StoredSwitch>();
  private readonly passedOn: string[] = [];
  private readonly open: string[] = [];
  private current?: StoredSwitch;

  constructor() {
    const { parser, open, passedOn } = this;
    parser.on("error", ({ message }) =>
      this.fail(message.replace(/^\d+:\d+: /, "This is not well-formed XML: ")),
    );
    parser.on("opentag", ({ name, attributes }) => this.enter(name, attributes));
    parser.on("text", (text) => PASSED_ON.has(open[1]) && passedOn.push(escapeXml(text)));
    parser.on("closetag", ({ name }) => {
      if (PASSED_ON.has(open[1])) passedOn.push(`</${name}>`);
      open.pop();
    });
  }

  write(text: string): void {
    this.parser.write(text);
  }

  finish(): RrGraphFile {
    const { line } = this.parser;
    this.parser.close();
    if (this.nodes.length === 0) throw new RrGraphError("The graph has no nodes.", line);
    return {
      nodes: this.nodes.view(),
      electrical: this.electrical,
      edges: this.edges.view(),
      switches: this.switches,
      passedOn: this.passedOn.join(""),
    };
  }

  private fail(message: string): never {
    throw new RrGraphError(message, this.parser.line);
  }

  private enter(name: string, attributes: Record<string, string>): void {
    const { open, nodes } = this;
    const parent = open.at(-1);
    open.push(name);
    const number = (key: string, most = 2 ** 30, otherwise = NaN): number => {
      const value = attributes[key] === undefined ? otherwise : Number(attributes[key] || NaN);
      return value >= 0 && value <= most
        ? value
        : this.fail(`<${name}> needs "${key}", a number from 0 to ${most}.`);
    };
    const set = (field: number, value: number): number =>
      (nodes.items[nodes.length - Field.count + field] = value);

    if (name === "edge")
      for (const key of ["src_node", "sink_node", "switch_id"]) this.edges.push(number(key));
    else if (parent === undefined && name !== "rr_graph")
      this.fail(`A routing graph starts with <rr_graph>, not <${name}>.`);
    else if (open.length > MAX_DEPTH) this.fail(`This is nested deeper than ${MAX_DEPTH} levels.`);
    else if (PASSED_ON.has(open[1]))
      this.passedOn.push(
        `<${name}${Object.entries(attributes)
          .map(([key, value]) => ` ${key}="${escapeXml(value)}"`)
          .join("")}>`,
      );
    else if (name === "switch")
      this.switches.set(
        number("id"),
        (this.current = {
          name: attributes.name ?? "",
          type: attributes.type ?? "mux",
          timing: {},
        }),
      );
    else if (name === "timing" && parent === "switch" && this.current) {
      this.current.timing = Object.fromEntries(
        ["R", "Cin", "Cout", "Tdel"].map((key) => [key, number(key, 1e12, 0)]),
      );
    } else if (name === "node") {
      const type = NODE_TYPES.indexOf(attributes.type || "?");
      if (type < 0) this.fail(`A node's type is one of ${NODE_TYPES.filter(Boolean).join(", ")}.`);
      for (const value of [
        number("id"),
        type,
        Math.max(0, DIRECTIONS.indexOf(attributes.direction)),
        -1,
        0,
        0,
        0,
        0,
        0,
      ])
        nodes.push(value);
      this.electrical.push(0, 0);
    } else if (parent === "node" && name === "loc") {
      if (number("layer", 2 ** 30, 0) > 0)
        this.fail("Only devices with one layer can be imported.");
      ["xlow", "ylow", "xhigh", "yhigh"].forEach((key, at) =>
        set(Field.xLow + at, number(key, MAX_COORDINATE)),
      );
      set(Field.index, number("ptc", MAX_INDEX));
    } else if (parent === "node" && name === "timing")
      this.electrical.splice(-2, 2, number("R", 1e12, 0), number("C", 1, 0));
    else if (parent === "node" && name === "segment")
      set(Field.segment, number("segment_id", 255, 0));
  }
}
