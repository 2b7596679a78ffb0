import { largest, sum } from "../../../base/arrays";
import { fanoutOf } from "../connections";
import type { PlacedDesign } from "../design";
import { steinerFactor } from "../place/wire-cost";

/** A router spreads a local peak over about this many tiles in each direction. */
const SPREAD = 3;

/**
 * The tracks that the busiest region would fill if wires packed perfectly. Each net's likely
 * length is smeared evenly over its bounding box.
 */
export function peakDemand({ architecture, connections, placement }: PlacedDesign): number {
  const { grid, x, y } = placement;
  const stride = grid.width + 2;
  const demand = new Float64Array(stride * (grid.height + 2));
  const meanLength = sum(
    architecture.routing.segments.map(
      ({ share, length }) => share * (length === "long" ? grid.width : length),
    ),
  );
  // A connection takes whole wires, whatever part of them it needs.
  const overhang = Math.min(meanLength, grid.width) / 2;

  connections.driver.forEach((driver, net) => {
    const fanout = fanoutOf(connections, net);
    if (fanout === 0) return;
    let [left, right, bottom, top] = [x[driver], x[driver], y[driver], y[driver]];
    for (const sink of connections.sink.subarray(
      connections.first[net],
      connections.first[net + 1],
    )) {
      left = Math.min(left, x[sink]);
      right = Math.max(right, x[sink]);
      bottom = Math.min(bottom, y[sink]);
      top = Math.max(top, y[sink]);
    }
    const length =
      steinerFactor(fanout + 1) * (right - left + top - bottom) + overhang * (fanout + 1);
    const perChannel = length / (2 * (right - left + 1) * (top - bottom + 1));
    for (let row = bottom; row <= top; row++) {
      for (let column = left; column <= right; column++)
        demand[row * stride + column] += perChannel;
    }
  });

  return largest(
    demand.map((_, at) => {
      let total = 0;
      let tiles = 0;
      const [column, row] = [at % stride, Math.floor(at / stride)];
      for (let j = Math.max(0, row - SPREAD); j <= Math.min(grid.height + 1, row + SPREAD); j++) {
        for (
          let i = Math.max(0, column - SPREAD);
          i <= Math.min(stride - 1, column + SPREAD);
          i++
        ) {
          total += demand[j * stride + i];
          tiles++;
        }
      }
      return total / tiles;
    }),
  );
}
