/**
 * A design that VTR made cannot be rebuilt from an architecture, so its bitstream carries the graph,
 * logic and timing with it: JSON, deflated, in base64.
 *
 * Invariant: these fields are bitstream format 1. None is ever renamed, and a new one is optional.
 */
import * as z from "zod";
import { LIMITS } from "../limits";
import { array, parsePackedJson, writePackedJson } from "./packed-json";

/** Made only when it is needed, to keep the start of every command short. */
// oxlint-disable-next-line typescript/explicit-function-return-type -- it defines the type
const schema = () => {
  const list = <Item extends z.ZodType>(item: Item): z.ZodReadonly<z.ZodArray<Item>> =>
    z.array(item).readonly();
  const [int, real, text, flag] = [z.int(), z.number(), z.string(), z.boolean()];
  const ints = array("Int32Array");
  const side = z.int().min(-1).max(LIMITS.gridSide);
  const grid = z.object({ width: side, height: side });
  const flexibility = z.object({ unit: z.enum(["fraction", "tracks"]), value: real });
  const pins = list(
    z.object({
      group: int,
      sides: list(z.enum(["top", "right", "bottom", "left"])),
      flexibility,
      spare: flag,
    }),
  );
  const switchType = z.object({
    buffered: flag,
    resistance: real,
    inputCapacitance: real,
    outputCapacitance: real,
    delay: real,
  });
  const segment = z.object({
    share: real,
    length: z.union([z.int().min(1), z.literal("long")]),
    wireSwitch: int,
    pinSwitch: int,
    switchBoxes: list(flag),
    connectionBoxes: list(flag),
    resistancePerTile: real,
    capacitancePerTile: real,
  });
  const registers = list(
    z.object({ vertex: int, clock: int, clockConnection: int, cell: int, pin: text }),
  );
  const table = z.object({ $type: z.literal("bigint"), value: z.string().regex(/^[\da-f]+$/) });

  return z.object({
    architecture: z.object({
      cluster: z.object({
        lutSize: z.int().min(1).max(LIMITS.lutSize),
        inputs: pins,
        outputs: pins,
        clocks: int,
      }),
      pads: z.object({
        perTile: int,
        inputFlexibility: flexibility,
        outputFlexibility: flexibility,
      }),
      layout: z.object({ aspectRatio: real, fixed: grid, hardColumns: z.tuple([]) }),
      routing: z.object({
        wires: z.enum(["bidirectional", "singleDriver"]),
        switchBox: z.enum(["subset", "wilton", "universal"]),
        segments: list(segment),
        switches: list(switchType),
        inputSwitch: int,
      }),
      delays: z.object({
        inputPad: real,
        outputPad: real,
        clusterInputToLut: real,
        feedback: real,
        lutToClusterOutput: real,
        lut: real,
        lutAndSetup: real,
        clockToOutput: real,
      }),
    }),
    netlist: z.object({
      name: text,
      netNames: list(text),
      inputs: list(int),
      outputs: list(z.object({ name: text, net: int })),
      luts: list(z.object({ inputs: list(int), output: int, table })),
      latches: list(
        z.object({
          input: int,
          output: int,
          clock: int,
          edge: z.enum(["rising", "falling"]),
          initial: z.literal([0, 1, 2, 3]),
        }),
      ),
      hardBlocks: list(
        z.object({
          model: text,
          name: text,
          pins: list(z.object({ port: text, isOutput: flag, net: int })),
        }),
      ),
    }),
    packing: list(list(z.object({ lut: int, latch: int }))),
    connections: z.object({ first: ints, driver: ints, net: ints, sink: ints }),
    timingGraph: z.object({
      launch: array("Float64Array"),
      from: ints,
      to: ints,
      delay: array("Float64Array"),
      connection: ints,
      cuts: list(z.object({ from: int, delay: real, connection: int, to: int })),
      ends: z.object({ launches: registers, captures: registers, outputs: list(int) }).optional(),
    }),
    placement: z.object({ grid, x: ints, y: ints, slot: ints }),
    graph: z.object({
      grid,
      tracks: z.object({ base: z.int().min(0), reserved: z.int().min(0) }),
      switches: list(switchType.extend({ internalCapacitance: real.optional() })),
      site: ints,
      xHigh: array("Int16Array"),
      yHigh: array("Int16Array"),
      flags: array("Uint8Array"),
      resistance: array("Float32Array"),
      capacitance: array("Float32Array"),
      firstEdge: ints,
      firstPinEdge: ints,
      target: ints,
      switchType: array("Uint8Array"),
      bySite: ints,
      twists: z.object({ starts: ints, items: ints }).optional(),
    }),
    imported: z.object({
      blockNames: list(text),
      blockTypes: list(text).optional(),
      graphExtras: z.object({
        passedOn: text,
        switches: list(z.object({ name: text, type: text })),
        segments: ints,
      }),
      routeHeader: list(text),
      routeNets: list(
        z.object({ number: int, name: text, net: int, globalLines: list(text).optional() }),
      ),
      netPins: list(int),
      wiring: z.object({ connection: ints, net: ints }).optional(),
    }),
  });
};

export type StoredImport = z.infer<ReturnType<typeof schema>>;

export function writeStoredImport(stored: StoredImport): string {
  return writePackedJson(stored);
}

/** Checks the type of every field. A string says what is wrong. */
export function parseStoredImport(text: string): StoredImport | string {
  return parsePackedJson(text, schema());
}
