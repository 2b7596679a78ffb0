/**
 * Which spares can stand in for which working nodes (Tang 2015). A label is a kind of function,
 * fixed before defects appear, and a spare replaces only a neighbour with its own label.
 */
import { range, sum } from "../../../base/arrays";

export interface SpareWiring {
  /** The working nodes are numbered from 0 up to, but without, this. */
  readonly nodes: number;
  /** By spare: its neighbours among them, each once. */
  readonly spares: readonly (readonly number[])[];
}

/** A label, counted from 0, for each node or for each spare. */
export type Labelling = readonly number[];

export function edgeCount({ spares }: SpareWiring): number {
  return sum(spares.map(({ length }) => length));
}

export function sparesByNode({ nodes, spares }: SpareWiring): number[][] {
  const byNode = range(0, nodes).map((): number[] => []);
  spares.forEach((neighbours, spare) => neighbours.forEach((node) => byNode[node].push(spare)));
  return byNode;
}

/** By node: the spares that can replace it. */
export function likeLabelled(
  wiring: SpareWiring,
  nodeLabels: Labelling,
  spareLabels: Labelling,
): number[][] {
  return sparesByNode(wiring).map((spares, node) =>
    spares.filter((spare) => spareLabels[spare] === nodeLabels[node]),
  );
}

/** Equal for spares with the same neighbours. */
export function neighbourKey(neighbours: readonly number[]): string {
  return neighbours.toSorted((a, b) => a - b).join();
}

/** A connected part, with the numbers that its nodes and spares have in the whole. */
export interface WiringPart {
  readonly wiring: SpareWiring;
  readonly nodes: readonly number[];
  readonly spares: readonly number[];
}

/** In each part, the nodes with the fewest spares come first. */
export function connectedParts(wiring: SpareWiring): WiringPart[] {
  const byNode = sparesByNode(wiring);
  const seen = new Set<number>();
  return range(0, wiring.nodes).flatMap((first) => {
    if (seen.has(first)) return [];
    const [reached, spares] = [new Set([first]), new Set<number>()];
    for (const node of reached) {
      seen.add(node);
      for (const spare of byNode[node]) {
        if (spares.has(spare)) continue;
        spares.add(spare);
        for (const other of wiring.spares[spare]) reached.add(other);
      }
    }
    const nodes = [...reached].sort((a, b) => byNode[a].length - byNode[b].length);
    const place = new Map(nodes.map((node, at) => [node, at]));
    const renumbered = [...spares].map((spare) =>
      wiring.spares[spare].map((node) => place.get(node) ?? 0),
    );
    return { wiring: { nodes: nodes.length, spares: renumbered }, nodes, spares: [...spares] };
  });
}
