/** The wirings of Tang (2015), Chapter 4, and the two ways to combine them of Chapter 5. */
import { range } from "../../../base/arrays";
import type { SpareWiring } from "./wiring";

/** Section 4.1.1: every node has spares of its own. */
export function repetition(nodes: number, each: number): SpareWiring {
  return { nodes, spares: range(0, nodes * each).map((spare) => [Math.floor(spare / each)]) };
}

/** Section 4.1.2: every spare reaches every node. */
export function complete(nodes: number, spares: number): SpareWiring {
  return { nodes, spares: range(0, spares).map(() => range(0, nodes)) };
}

/** Section 4.3: one spare for each set of `size` nodes. */
export function subsets(nodes: number, size: number): SpareWiring {
  const spares: number[][] = [];
  for (let set = range(0, size); ;) {
    spares.push(set);
    const moved = set.findLastIndex((node, at) => node < nodes - size + at);
    if (moved < 0) return { nodes, spares };
    set = [...set.slice(0, moved), ...range(set[moved] + 1, set[moved] + 1 + size - moved)];
  }
}

/**
 * Section 4.2.2: a complete wiring less one edge for each node. With two labels it corrects
 * `nodes - 1` defects. That of three nodes is the Hamming block.
 */
export function trimmedComplete(nodes: number): SpareWiring {
  return merged(subsets(nodes, nodes - 1), complete(nodes, nodes - 2));
}

/** Section 5.1, copying: side by side, the wirings correct as much as the weakest. */
export function sideBySide(wirings: readonly SpareWiring[]): SpareWiring {
  let nodes = 0;
  const spares = wirings.flatMap((wiring) => {
    const first = nodes;
    nodes += wiring.nodes;
    return wiring.spares.map((neighbours) => neighbours.map((node) => first + node));
  });
  return { nodes, spares };
}

/** Section 5.5, merging: on the same nodes, the defects that each corrects add up. */
export function merged(a: SpareWiring, b: SpareWiring): SpareWiring {
  return { nodes: a.nodes, spares: [...a.spares, ...b.spares] };
}
