import { largest, range, sum } from "../../../base/arrays";
import { fanoutOf } from "../connections";
import { idlePadsOf, type PlacedDesign } from "../design";
import { steinerFactor } from "../place/wire-cost";
import { placeIndex } from "../slow-tiles";

/** A router spreads a local peak over about this many tiles in each direction. */
const SPREAD = 3;

/**
 * The tracks that the busiest region would fill if wires packed perfectly. Each net's likely
 * length is smeared evenly over its bounding box.
 */
export function peakDemand(design: PlacedDesign): number {
  const { connections, placement } = design;
  const { grid, x, y } = placement;
  const stride = grid.width + 2;
  const demand = new Float64Array(stride * (grid.height + 2));
  // A connection takes whole wires, whatever part of them it needs.
  const overhang = meanWireLength(design) / 2;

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

/** The tracks beside the fullest stretch of pads, where each pad takes a whole wire of one channel. */
export function padDemand(design: PlacedDesign): number {
  const { grid, x, y } = design.placement;
  const idle = idlePadsOf(design);
  const pads = range(design.packing.length, x.length).filter((pad) => !idle.has(pad));
  const counts = new Int32Array((grid.width + 2) * (grid.height + 2));
  for (const pad of pads) counts[placeIndex(grid, x[pad], y[pad])]++;
  const stretch = range(-SPREAD, SPREAD + 1);
  const around = (pad: number, step: number): number =>
    sum(stretch.map((offset) => counts[placeIndex(grid, x[pad], y[pad]) + offset * step] ?? 0));
  const most = largest(
    pads.map((pad) => Math.max(around(pad, 1), around(pad, placeIndex(grid, 1, 0)))),
  );
  return (meanWireLength(design) * most) / stretch.length;
}

function meanWireLength({ architecture, placement: { grid } }: PlacedDesign): number {
  const lengths = architecture.routing.segments.map(
    ({ share, length }) => share * (length === "long" ? grid.width : length),
  );
  return Math.min(sum(lengths), grid.width);
}
