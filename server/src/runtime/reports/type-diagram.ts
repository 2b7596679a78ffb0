/** The inside of a type of block, port by port, with one copy of each child and a box for each mode. */
import { count } from "../../base/wording";
import type { Architecture, Cluster } from "../../engine/fabric/architecture";
import {
  type BlockMode,
  type BlockPort,
  type BlockType,
  type Interconnect,
  LATCH_MODEL,
  LUT_MODEL,
  type PinRun,
  widthOf,
} from "../../engine/fabric/blocks/block-type";
import { NONE } from "../../engine/fabric/graph";
import type { BlockDiagram, BlockPart, PartLink, PartPin } from "../../protocol/block-diagram";

export function partKindOf({ model }: BlockType): BlockPart["kind"] {
  if (!model) return "block";
  return model.name === LUT_MODEL ? "lut" : model.name === LATCH_MODEL ? "flipFlop" : "hard";
}

/** A child with several modes is a closed box, and its modes follow. */
export function typeDiagram(root: BlockType, marked?: string): BlockDiagram {
  const waiting = [root];
  const childPart = (type: BlockType, id: string): BlockPart => {
    if (type.modes.length > 1) waiting.push(type);
    return type.modes.length === 1
      ? openPart(type, type.modes[0], id, childPart)
      : closedPart(type, id);
  };
  const parts: BlockPart[] = [];
  for (const type of waiting)
    parts.push(
      ...type.modes.map((mode) => ({ ...openPart(type, mode, "", childPart), name: type.name })),
    );
  return { title: root.name, parts: parts.length > 0 ? parts : [closedPart(root, "")], marked };
}

function closedPart(type: BlockType, id: string): BlockPart {
  const { name, copies, ports, modes, model } = type;
  const pins = (isOutput: boolean): PartPin[] =>
    ports.flatMap(({ name, kind, size }, port) =>
      (kind === "output") === isOutput
        ? { id: `${id}.${port}`, name: size > 1 ? `${name}[${size}]` : name }
        : [],
    );
  return {
    name: copies > 1 ? `${name} × ${copies}` : name,
    type: name,
    kind: partKindOf(type),
    note: model?.name ?? count(modes.length, "mode"),
    inputs: pins(false),
    outputs: pins(true),
  };
}

function openPart(
  type: BlockType,
  { name: mode, children, interconnect }: BlockMode,
  id: string,
  childPart: (type: BlockType, id: string) => BlockPart,
): BlockPart {
  const idsOf = (runs: readonly PinRun[]): string[] => [
    ...new Set(runs.map(({ child, port }) => `${child === NONE ? id : `${id}/${child}`}.${port}`)),
  ];
  const links: PartLink[] = [];
  const switches = interconnect.flatMap(({ name, kind, inputs, outputs }, at): BlockPart[] => {
    const [sources, targets] = [idsOf(inputs.flat()), idsOf(outputs.flat())];
    const choices = kind === "mux" ? inputs.length : widthOf(inputs.flat());
    if (kind === "direct" || choices === 1) {
      links.push(...sources.flatMap((from) => targets.map((to) => [from, to] as const)));
      return [];
    }
    const own = `${id}/switch${at}`;
    links.push(
      ...sources.map((from, rank) => [from, `${own}.${rank}`] as const),
      ...targets.map((to) => [`${own}.out`, to] as const),
    );
    return [
      {
        name,
        type: name,
        kind: "switch",
        note:
          kind === "mux" ? `mux of ${choices}` : `${choices} × ${widthOf(outputs.flat())} crossbar`,
        inputs: sources.map((_, rank) => ({ id: `${own}.${rank}`, name: "" })),
        outputs: [{ id: `${own}.out`, name: "" }],
      },
    ];
  });
  // The layout breaks a loop where it first meets it, which should be at the crossbar.
  const isFedFromOutside = ({ inputs }: BlockPart): boolean =>
    links.some(([from, to]) => from.startsWith(`${id}.`) && inputs.some((pin) => pin.id === to));
  return {
    ...closedPart(type, id),
    note: mode === "default" ? undefined : `mode ${mode}`,
    inner: {
      children: [
        ...switches.filter(isFedFromOutside),
        ...children.map((child, at) => childPart(child, `${id}/${at}`)),
        ...switches.filter((one) => !isFedFromOutside(one)),
      ],
      links,
    },
  };
}

export function blockTypesOf({ tiling, cluster }: Architecture): BlockType[] {
  return tiling ? tiling.blocks.map(({ type }) => type) : [clusterType(cluster)];
}

/** The older dialects give a cluster by its numbers alone. */
function clusterType({ lutSize, inputs, outputs }: Cluster): BlockType {
  const port = (name: string, kind: BlockPort["kind"], size = 1): BlockPort => ({
    name,
    kind,
    size,
    isData: false,
  });
  const primitive = (name: string, model: string, ports: BlockPort[]): BlockType => ({
    name,
    copies: 1,
    ports,
    modes: [],
    model: { name: model, delays: [], setups: [], clockToOutputs: [] },
  });
  const run = (child: number, port: number, pins = 1): PinRun[] => [
    { child, port, copies: [0, 0], bits: [0, pins - 1] },
  ];
  const link = (
    name: string,
    kind: Interconnect["kind"],
    from: PinRun[][],
    to: PinRun[],
  ): Interconnect => ({
    name,
    kind,
    inputs: from,
    outputs: [to],
    delays: [],
    packPatterns: [],
  });
  const composite = (
    name: string,
    copies: number,
    [reads, drives]: number[],
    children: BlockType[],
    interconnect: Interconnect[],
  ): BlockType => ({
    name,
    copies,
    ports: [port("in", "input", reads), port("out", "output", drives)],
    modes: [{ name: "default", children, interconnect }],
  });
  const luts = outputs.length;
  const element = composite(
    "element",
    luts,
    [lutSize, 1],
    [
      primitive(`lut${lutSize}`, LUT_MODEL, [port("in", "input", lutSize), port("out", "output")]),
      primitive("ff", LATCH_MODEL, [port("D", "input"), port("Q", "output")]),
    ],
    [
      link("in", "direct", [run(NONE, 0)], run(0, 0)),
      link("D", "direct", [run(0, 1)], run(1, 0)),
      link("bypass", "mux", [run(1, 1), run(0, 1)], run(NONE, 1)),
    ],
  );
  return composite(
    "clb",
    1,
    [inputs.length, luts],
    [element],
    [
      link(
        "crossbar",
        "complete",
        [run(NONE, 0, inputs.length), run(0, 1, luts)],
        run(0, 0, luts * lutSize),
      ),
      link("out", "direct", [run(0, 1)], run(NONE, 1)),
    ],
  );
}
