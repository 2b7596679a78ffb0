/** A wiring as a graph: working nodes above, spares below, in the colours of their labels. */
import { range } from "../../../base/arrays";
import { connectedParts } from "../../../engine/plan/wiring/wiring";
import { THEMED } from "../../../picture/palette";
import type { Picture } from "../../../protocol/presentation";
import type { Shape } from "../../../protocol/shapes";
import type { WiringReport } from "./report";

const [WIDTH, HEIGHT, LEFT, RIGHT] = [640, 260, 60, 16];
const [NODE_ROW, SPARE_ROW] = [50, 190];
const LARGEST_BOX = 26;
/** In a longer row, numbers no longer fit, and only the connected part of the weak spot is drawn. */
const CROWDED_ROW = 24;
/** With more, only the edges of the weak spot's node are drawn. */
const MOST_EDGES = 1500;

/** Grey and the colour of defects are left out. Past these, the number in a box tells labels apart. */
const colorOf = (label: number): string => THEMED.series[[1, 2, 3, 4, 6][label % 5]];

export function wiringPicture({ k, m, spares, weakSpot }: WiringReport): Picture {
  const { nodeLabels, spareLabels } = weakSpot;
  const part =
    Math.max(k, m) > CROWDED_ROW
      ? connectedParts({ nodes: k, spares }).find(({ nodes }) => nodes.includes(weakSpot.node))
      : undefined;
  const rowOf = (members: readonly number[]): { x: Map<number, number>; side: number } => {
    const pitch = (WIDTH - LEFT - RIGHT) / Math.max(1, members.length);
    const inOrder = members.toSorted((a, b) => a - b);
    return {
      x: new Map(inOrder.map((member, at) => [member, LEFT + (at + 0.5) * pitch])),
      side: Math.min(LARGEST_BOX, 0.7 * pitch),
    };
  };
  const [upper, lower] = [rowOf(part?.nodes ?? range(0, k)), rowOf(part?.spares ?? range(0, m))];
  const allEdges = [...lower.x.keys()].flatMap((spare) =>
    spares[spare].map((node) => ({ node, spare })),
  );
  const edges =
    allEdges.length > MOST_EDGES ? allEdges.filter(({ node }) => node === weakSpot.node) : allEdges;
  const linesOf = (chosen: typeof edges): number[] =>
    chosen.flatMap(({ node, spare }) => [
      upper.x.get(node) ?? 0,
      NODE_ROW,
      lower.x.get(spare) ?? 0,
      SPARE_ROW,
    ]);
  const usable = edges.filter(({ node, spare }) => nodeLabels[node] === spareLabels[spare]);
  const text = (
    words: string,
    x: number,
    y: number,
    color: string,
    align: "start" | "middle" = "middle",
  ): Shape => ({ kind: "text", color, size: 12, text: words, x, y, align });

  const shapes: Shape[] = [
    {
      kind: "lines",
      color: THEMED.faintText,
      width: 1,
      dashed: true,
      opacity: 0.5,
      at: linesOf(edges.filter(({ node, spare }) => nodeLabels[node] !== spareLabels[spare])),
    },
    ...[...new Set(nodeLabels)].map((label): Shape => ({
      kind: "lines",
      color: colorOf(label),
      width: edges.length > 100 ? 1 : 2,
      at: linesOf(usable.filter(({ node }) => nodeLabels[node] === label)),
    })),
    text("Nodes", 4, NODE_ROW, THEMED.text, "start"),
    text("Spares", 4, SPARE_ROW, THEMED.text, "start"),
    text(
      "A box shows its label. A solid edge can replace. If all that are framed fail, the node is lost.",
      LEFT,
      HEIGHT - 14,
      THEMED.faintText,
      "start",
    ),
  ];
  const tips: { box: number[]; text: string }[] = [];
  const rows = [
    {
      ...upper,
      y: NODE_ROW,
      outward: -1,
      noun: "Node",
      labels: nodeLabels,
      failing: [weakSpot.node],
    },
    {
      ...lower,
      y: SPARE_ROW,
      outward: 1,
      noun: "Spare",
      labels: spareLabels,
      failing: weakSpot.spares,
    },
  ];
  for (const { x: places, side, y, outward, noun, labels, failing } of rows) {
    for (const [member, x] of places) {
      const boxOf = (margin: number): number[] => [
        x - side / 2 - margin,
        y - LARGEST_BOX / 2 - margin,
        side + 2 * margin,
        LARGEST_BOX + 2 * margin,
      ];
      if (failing.includes(member))
        shapes.push(
          { kind: "boxes", color: THEMED.defect, at: boxOf(Math.min(5, side / 5)) },
          { kind: "boxes", color: THEMED.background, at: boxOf(Math.min(2, side / 12)) },
        );
      shapes.push({ kind: "boxes", color: colorOf(labels[member]), at: boxOf(0) });
      tips.push({ box: boxOf(0), text: `${noun} ${member}, label ${labels[member]}` });
      if (places.size <= CROWDED_ROW)
        shapes.push(
          text(String(labels[member]), x, y, THEMED.background),
          text(String(member), x, y + outward * 29, THEMED.faintText),
        );
    }
  }
  const shown =
    edges.length < allEdges.length
      ? `, with the edges of node ${weakSpot.node}`
      : upper.x.size < k
        ? ", in its own part of the wiring"
        : "";
  return { title: `The hardest labelling${shown}`, width: WIDTH, height: HEIGHT, shapes, tips };
}
