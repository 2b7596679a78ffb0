/** The size of a tile, from the areas in Table 4.9 of Rubin (2018), and the wire that spans it. */
import { crossbarLevels } from "./crossbar";
import { lutTransistors } from "./lut";
import type { Technology } from "./technology";

/** All that the model reads of a fabric's cluster. */
export interface ClusterShape {
  readonly lutSize: number;
  readonly inputs: { readonly length: number };
  readonly outputs: { readonly length: number };
}

/** The table's areas are in square metres at this feature size, for a 6-LUT with 55 sources. */
const TABLE = {
  featureSize: 22e-9,
  element: 1.2e-12,
  lutSize: 6,
  sources: 55,
  muxInput: 0.001e-12,
  muxOutput: 0.003e-12,
};

/** An architecture fixes no channel width, so its multiplexers are of a usual size and number. */
export const USUAL_FAN_IN = 12;
const USUAL_WIRES_PER_TILE = 32;

const CELL_TRANSISTORS = 6;
/** Two latches and the bypass, each of two buffered inputs and an inverter. */
const FLIP_FLOP_TRANSISTORS = 30;

/** Of a LUT with its flip-flop, its share of the crossbar and their configuration cells. */
function elementTransistors(lutSize: number, sources: number): number {
  const { groups } = crossbarLevels(sources);
  const crossbar = (sources + 2 * groups) * (2 + CELL_TRANSISTORS) + 2 * (groups + 1);
  const cells = 2 ** lutSize * CELL_TRANSISTORS;
  return lutTransistors(lutSize) + cells + FLIP_FLOP_TRANSISTORS + lutSize * crossbar;
}

/** In metres. An element of another shape goes by its number of transistors. Switches count as the smallest. */
export function tileSide(
  { featureSize }: Technology,
  { lutSize, inputs, outputs }: ClusterShape,
): number {
  const element =
    (TABLE.element * elementTransistors(lutSize, inputs.length + outputs.length)) /
    elementTransistors(TABLE.lutSize, TABLE.sources);
  const multiplexer = USUAL_FAN_IN * TABLE.muxInput + TABLE.muxOutput;
  const area = outputs.length * element + (inputs.length + USUAL_WIRES_PER_TILE) * multiplexer;
  return (Math.sqrt(area) * featureSize) / TABLE.featureSize;
}

/** In ohms and farads, of a wire that is one tile long. */
export function wirePerTile(
  technology: Technology,
  cluster: ClusterShape,
): { resistancePerTile: number; capacitancePerTile: number } {
  const side = tileSide(technology, cluster);
  const { resistivity, capacitancePerLength, halfPitch, aspectRatio } = technology.wire;
  return {
    resistancePerTile: (resistivity * side) / (halfPitch * halfPitch * aspectRatio),
    capacitancePerTile: capacitancePerLength * side,
  };
}
