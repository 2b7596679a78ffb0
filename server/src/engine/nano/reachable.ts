/** Marks the vertices to which some path leads from `start`, and `start` itself. */
export function reachableFrom(
  start: number,
  vertices: number,
  neighboursOf: (vertex: number) => Iterable<number>,
): Uint8Array {
  const isReached = new Uint8Array(vertices);
  isReached[start] = 1;
  const waiting = [start];
  for (const vertex of waiting) {
    for (const next of neighboursOf(vertex)) {
      if (isReached[next]) continue;
      isReached[next] = 1;
      waiting.push(next);
    }
  }
  return isReached;
}
