import { Memo } from "../../../base/memo";
import type { Pin, TiledArchitecture } from "../architecture";
import type { PhysicalPin, PhysicalTile } from "./tiling";

const TYPES = new Memo<readonly PhysicalTile[]>();

/** VTR's dialect cannot state spare pins, but a plan may try some on the cluster. They come last. */
export function tileTypesOf(architecture: TiledArchitecture): readonly PhysicalTile[] {
  return TYPES.get(architecture, "", () =>
    architecture.tiling.types.map((type) => withSparePins(type, architecture)),
  );
}

function withSparePins(type: PhysicalTile, { cluster }: TiledArchitecture): PhysicalTile {
  const pins = [...type.pins];
  const sparesOf = (all: readonly Pin[], isOutput: boolean, group?: number): PhysicalPin[] =>
    all
      .filter(({ spare }) => spare)
      .flatMap(({ sides }) => {
        const alike = pins.filter((pin) => pin.isOutput === isOutput);
        const last = alike.findLast(({ use }) => use === "cluster");
        if (!last) return [];
        const numbers = { index: alike.length, group: group ?? alike.length };
        const pin = { ...last, ...numbers, sides, spare: true, rankInPort: 0, portSize: 1 };
        pins.push(pin);
        return [pin];
      });
  const slots = type.slots.map((slot) => {
    const { holds, inputs, outputs } = slot;
    if (!holds.includes("cluster")) return slot;
    return {
      ...slot,
      inputs: [...inputs, ...sparesOf(cluster.inputs, false, inputs[0].group)],
      outputs: [...outputs, ...sparesOf(cluster.outputs, true)],
    };
  });
  return { ...type, pins, slots };
}
