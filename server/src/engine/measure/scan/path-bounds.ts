/** Bounds on a design's longest path, if each tile's geometry and delays lie within ranges (Zhang, 4.2). */
import type { Progress } from "../../../base/progress";
import type { Interval } from "../../../base/statistics";
import type { BlockId, ConnectionId } from "../../cad/connections";
import { coreTileAt, coreTileOf } from "../../chip/delay-scale";
import { baseMapping, type VariedDesign } from "../../cya/variation/varied-design";
import { edgeBetween, NONE } from "../../fabric/graph";
import { AffineForm } from "./affine";

/** Table 4.1, as shares of nominal. Each has a noise symbol in every tile. */
export const PARAMETER_RANGES = {
  length: 0.2,
  width: 0.05,
  height: 0.2,
  thickness: 0.05,
  subBlock: 0.05,
  logic: 0.05,
  buffer: 0.05,
} as const;

export type BoundedParameter = keyof typeof PARAMETER_RANGES;

const PARAMETERS = Object.keys(PARAMETER_RANGES) as BoundedParameter[];

/** What multiplies each part of a delay in one tile. */
type TileForms = Record<"subBlock" | "logic" | "buffer" | "driven" | "metal", AffineForm>;

/** Equations 8 and 9, for a wire that is nominally as wide as it is thick and high. */
function formsOfTile(tile: number): TileForms {
  const [length, width, height, thickness, subBlock, logic, buffer] = PARAMETERS.map(
    (name, nth) =>
      new AffineForm(1, new Map([[tile * PARAMETERS.length + nth, PARAMETER_RANGES[name]]])),
  );
  const resistance = length.times(width.times(thickness).toPower(-1));
  const [wide, thick] = [width, thickness].map((side) => side.times(height.toPower(-1)));
  const capacitance = wide
    .plus(new AffineForm(0.77))
    .plus(wide.toPower(0.25).plus(thick.toPower(0.5)).scaled(1.06))
    .scaled(1 / (1 + 0.77 + 2 * 1.06));
  return { subBlock, logic, buffer, driven: capacitance, metal: resistance.times(capacitance) };
}

/** In seconds, of the base route and whatever the constraints. `nominal` is the chip that does not vary. */
export function longestPathBounds(nominal: VariedDesign, progress: Progress): Interval {
  const { bitstream, logic, chip, slowdown } = nominal;
  const { graph, connections, placement, architecture } = bitstream;
  const mapping = baseMapping(bitstream, logic);
  const { timingGraph, delays } = nominal.delaysOf(mapping);
  const known = new Map<number, TileForms>();
  const formsAt = (tile: number): TileForms =>
    known.get(tile) ?? (known.set(tile, formsOfTile(tile)).get(tile) as TileForms);
  const formsOfBlock = (block: BlockId = NONE): TileForms =>
    formsAt(block === NONE ? NONE : coreTileAt(placement.x[block], placement.y[block], graph.grid));

  const routeForm = (connection: ConnectionId): AffineForm => {
    const path = mapping.paths[connection];
    let [form, others] = [new AffineForm(0), delays[connection]];
    for (let step = 1; step < path.length; step++) {
      const [from, to] = [path[step - 1], path[step]];
      const element = { kind: "switch", site: graph.site[from], other: graph.site[to] } as const;
      const { buffer, driven, metal } = formsAt(coreTileOf(element, graph.grid));
      const { delay, resistance } = graph.switches[graph.switchType[edgeBetween(graph, from, to)]];
      const [load, slower] = [graph.capacitance[to], chip.slowdown(from, to)];
      form = form
        .plus(buffer.scaled(slower * delay))
        .plus(driven.scaled(slower * resistance * load))
        .plus(metal.scaled((graph.resistance[to] * load) / 2));
      others -= chip.step(from, to);
    }
    return form.plus(new AffineForm(others));
  };

  const { from, to, connection, delay, launch } = timingGraph;
  const arrival = Array.from(launch, (time, vertex) =>
    formsOfBlock(connections.driver[vertex]).subBlock.scaled(time),
  );
  const readers = new Int32Array(arrival.length);
  for (const vertex of from) readers[vertex]++;
  const isEnd = readers.map((arcs) => Number(arcs === 0));
  const spent = new AffineForm(0);
  for (let arc = 0; arc < from.length; arc++) {
    progress(arc / from.length);
    const isRouted = connection[arc] !== NONE;
    const forms = formsOfBlock(
      isRouted ? connections.sink[connection[arc]] : connections.driver[from[arc]],
    );
    const own = Math.max(0, delay[arc]);
    const isIntoPad = isRouted && connections.sink[connection[arc]] >= bitstream.packing.length;
    const inLut = isIntoPad ? 0 : Math.min(own, slowdown * architecture.delays.lut);
    const added = forms.logic
      .scaled(inLut)
      .plus(forms.subBlock.scaled(own - inLut))
      .plus(new AffineForm(delay[arc] - own))
      .plus(isRouted ? routeForm(connection[arc]) : spent);
    arrival[to[arc]] = arrival[to[arc]].max(arrival[from[arc]].plus(added));
    // A form can hold a weight for every tile, so none is kept beyond its last reader.
    if (--readers[from[arc]] === 0) arrival[from[arc]] = spent;
  }
  const { low, high } = arrival.reduce((a, b, vertex) => (isEnd[vertex] ? a.max(b) : a), spent);
  return { low, high };
}
