/** VTR's routing graph XML, read as a stream into flat arrays. */
import { SaxesParser } from "saxes";
import { IntList, range } from "../../base/arrays";
import type { Rule } from "../../base/diagnostic";
import { MAX_COORDINATE, MAX_INDEX } from "../resource-name";
import { ONE_LAYER_ONLY, VPR_RULES } from "./rules";

/** In the order of `Part`, which has nothing like the last. */
export const NODE_TYPES = ["CHANX", "CHANY", "IPIN", "OPIN", "", "SOURCE", "SINK", "MUX"];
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
  /** By the name of its attribute: R, Cin, Cout, Cinternal and Tdel. */
  timing: Record<string, number>;
}

export interface TileType {
  readonly name: string;
  /** By number: its name, as `I[2]`, and its class of interchangeable pins. */
  readonly pins: Map<number, { name: string; readonly pinClass: number }>;
}

/** One position of the grid. A block that covers several is placed by the lowest, leftmost one. */
export interface GridTile {
  readonly x: number;
  readonly y: number;
  readonly rootX: number;
  readonly rootY: number;
  readonly type: number;
}

export interface RrGraphFile {
  /** `Field.count` numbers for each node, in the order of the file. */
  readonly nodes: Int32Array;
  /** Resistance and capacitance of each. */
  readonly electrical: readonly number[];
  /** Source, sink and switch of each. */
  readonly edges: Int32Array;
  readonly switches: ReadonlyMap<number, StoredSwitch>;
  /** By node id, for a wire of a tileable graph: its track at each tile, from the low end. */
  readonly twists: ReadonlyMap<number, readonly number[]>;
  readonly tileTypes: ReadonlyMap<number, TileType>;
  readonly tiles: readonly GridTile[];
  /** The XML of the sections that are written again as they are: segments, block types and grid. */
  readonly passedOn: string;
}

export class RrGraphError extends Error {
  constructor(
    message: string,
    readonly line: number,
    readonly rule: Rule = VPR_RULES["vpr-syntax"],
  ) {
    super(message);
  }
}

const PASSED_ON = new Set(["segments", "block_types", "grid"]);
const MAX_DEPTH = 16;
const LAYER_KEYS = ["layer", "layer_low", "layer_high"];

/** Reads an attribute of the element at hand. */
type NumberReader = (key: string, most?: number, otherwise?: number) => number;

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
  private readonly twists = new Map<number, number[]>();
  private readonly tileTypes = new Map<number, TileType>();
  private readonly tiles: GridTile[] = [];
  private current?: StoredSwitch;
  private tileType?: TileType;
  private pin?: { name: string };
  private pinClasses = 0;

  constructor() {
    const { parser, open, passedOn } = this;
    parser.on("error", ({ message }) =>
      this.fail(message.replace(/^\d+:\d+: /, "This is not well-formed XML: ")),
    );
    parser.on("opentag", ({ name, attributes }) => this.enter(name, attributes));
    parser.on("text", (text) => {
      if (PASSED_ON.has(open[1])) passedOn.push(escapeXml(text));
      if (this.pin && open.at(-1) === "pin") this.pin.name = text.trim().replace(/^.*\./, "");
    });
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
      twists: this.twists,
      tileTypes: this.tileTypes,
      tiles: this.tiles,
      passedOn: this.passedOn.join(""),
    };
  }

  private fail(message: string): never {
    throw new RrGraphError(message, this.parser.line);
  }

  private enter(name: string, attributes: Record<string, string>): void {
    const { open } = this;
    const parent = open.at(-1);
    open.push(name);
    const number: NumberReader = (key, most = 2 ** 30, otherwise = NaN) => {
      const value = attributes[key] === undefined ? otherwise : Number(attributes[key] || NaN);
      return value >= 0 && value <= most
        ? value
        : this.fail(`<${name}> needs "${key}", a number from 0 to ${most}.`);
    };

    if (name === "edge")
      for (const key of ["src_node", "sink_node", "switch_id"]) this.edges.push(number(key));
    else if (parent === undefined && name !== "rr_graph")
      this.fail(`A routing graph starts with <rr_graph>, not <${name}>.`);
    else if (open.length > MAX_DEPTH) this.fail(`This is nested deeper than ${MAX_DEPTH} levels.`);
    else if (attributes.type === "CHANZ" || LAYER_KEYS.some((key) => Number(attributes[key]) > 0))
      throw new RrGraphError(ONE_LAYER_ONLY, this.parser.line, VPR_RULES["import-unsupported"]);
    else if (PASSED_ON.has(open[1])) this.passOn(name, attributes, number);
    else if (name === "switch") {
      this.current = { name: attributes.name ?? "", type: attributes.type ?? "mux", timing: {} };
      this.switches.set(number("id"), this.current);
    } else if (name === "timing" && parent === "switch" && this.current) {
      this.current.timing = Object.fromEntries(
        ["R", "Cin", "Cout", "Cinternal", "Tdel"].map((key) => [key, number(key, 1e12, 0)]),
      );
    } else if (name === "node") this.addNode(attributes, number);
    else if (parent === "node" && name === "loc") this.locateNode(attributes, number);
    else if (parent === "node" && name === "timing")
      this.electrical.splice(-2, 2, number("R", 1e12, 0), number("C", 1, 0));
    else if (parent === "node" && name === "segment")
      this.setField(Field.segment, number("segment_id", 255, 0));
  }

  private passOn(name: string, attributes: Record<string, string>, number: NumberReader): void {
    const written = Object.entries(attributes).map(([key, text]) => ` ${key}="${escapeXml(text)}"`);
    this.passedOn.push(`<${name}${written.join("")}>`);
    if (name === "block_type")
      this.tileTypes.set(
        number("id"),
        (this.tileType = { name: attributes.name, pins: new Map() }),
      );
    else if (name === "pin_class") this.pinClasses++;
    else if (name === "pin") {
      const pin = { name: "", pinClass: this.pinClasses };
      this.tileType?.pins.set(number("ptc"), pin);
      this.pin = pin;
    } else if (name === "grid_loc") {
      const [x, y] = [number("x", MAX_COORDINATE), number("y", MAX_COORDINATE)];
      const [rootX, rootY] = [x - number("width_offset", x, 0), y - number("height_offset", y, 0)];
      this.tiles.push({ x, y, rootX, rootY, type: number("block_type_id") });
    }
  }

  private addNode(attributes: Record<string, string>, number: NumberReader): void {
    const type = NODE_TYPES.indexOf(attributes.type || "?");
    if (type < 0) this.fail(`A node's type is one of ${NODE_TYPES.filter(Boolean).join(", ")}.`);
    const direction = Math.max(0, DIRECTIONS.indexOf(attributes.direction));
    for (const value of [number("id"), type, direction, -1, 0, 0, 0, 0, 0]) this.nodes.push(value);
    this.electrical.push(0, 0);
  }

  private locateNode({ ptc = "", twist }: Record<string, string>, number: NumberReader): void {
    const corners = ["xlow", "ylow", "xhigh", "yhigh"].map((key) => number(key, MAX_COORDINATE));
    corners.forEach((value, at) => this.setField(Field.xLow + at, value));
    const [xLow, yLow, xHigh, yHigh] = corners;
    if (xHigh < xLow || yHigh < yLow) this.fail("This node's high end lies below its low end.");
    const length = xHigh - xLow + yHigh - yLow + 1;
    // Older releases give the step from tile to tile in place of the list.
    const tracks = ptc.includes(",")
      ? ptc.split(",").map((track) => Number(track || NaN))
      : range(0, Number(twist) ? length : 1).map(
          (at) => number("ptc", MAX_INDEX) + (at && at * Number(twist)),
        );
    if (tracks.some((track) => !Number.isInteger(track) || track < 0 || track > MAX_INDEX))
      this.fail(`<loc> needs "ptc", one or more numbers from 0 to ${MAX_INDEX}.`);
    this.setField(Field.index, tracks[0]);
    if (tracks.length === 1) return;
    if (tracks.length !== length)
      this.fail(`"ptc" lists ${tracks.length} tracks for a wire of length ${length}.`);
    this.twists.set(this.nodes.items[this.nodes.length - Field.count + Field.id], tracks);
  }

  private setField(field: number, value: number): void {
    this.nodes.items[this.nodes.length - Field.count + field] = value;
  }
}
