/** Joins the pins of a tile to the channels around it. */
import type { Pin, Routing } from "../architecture";
import type { GraphBuilder } from "../graph-builder";
import { isLogicTile } from "../grid";
import { SIDES } from "../pin-sides";
import { type Channels, hasConnectionBox, type Wire } from "./channels";
import type { PlacedPin, TilePins } from "./tiles";
import { trackStep } from "./tracks";

export class ConnectionBoxes {
  constructor(
    private readonly builder: GraphBuilder,
    private readonly routing: Routing,
    private readonly channels: Channels,
    private readonly baseWidth: number,
  ) {}

  connect(tile: TilePins): void {
    SIDES.forEach((side, sideNumber) => {
      const inputs = tile.inputs.filter(({ pin }) => pin.sides.includes(side));
      if (inputs.length === 0 && !tile.outputs.some(({ pin }) => pin.sides.includes(side))) return;
      const [wires, position] = this.channels.beside(tile.x, tile.y, side);
      const open = wires.filter((wire) => hasConnectionBox(wire, position));
      // A pad has no other pin to turn to, so those along a wire must not all want the same tracks.
      const turn = isLogicTile(this.channels.grid, tile.x, tile.y) ? 0 : position;
      const directions = byDirection(open).map((wires) => rotated(wires, turn));
      for (const spare of [false, true]) {
        const alike = inputs.filter(({ pin }) => pin.spare === spare);
        alike.forEach((input, rank) => {
          const phase = (rank + sideNumber / SIDES.length) / alike.length;
          for (const choices of directions) this.tap(choices, position, input, phase);
        });
      }

      let rankOnSide = 0;
      const starting = this.routing.wires === "singleDriver" && startingAt(wires, position);
      tile.outputs.forEach((output, rank) => {
        if (!output.pin.sides.includes(side)) return;
        if (starting) this.feedMultiplexers(output, starting, 2 * rankOnSide++ + (sideNumber >> 1));
        else this.driveRun(output, open, rank / tile.outputs.length);
      });
    });
  }

  /** How many tracks the pin reaches in each direction. Two, where there are, keep a choice open. */
  private reach({ flexibility }: Pin): number {
    const fraction = flexibility.value / (flexibility.unit === "tracks" ? this.baseWidth : 1);
    const step = trackStep(this.routing);
    const isReserved = this.channels.firstTrack > 0;
    const least = isReserved && step === 1 ? 2 : 1;
    return Math.max(least, Math.round((fraction * this.channels.width) / step));
  }

  /** Input pins take evenly spaced tracks, out of phase, so that those of one side cover them all. */
  private tap(
    choices: readonly Wire[],
    position: number,
    { node, pin }: PlacedPin,
    phase: number,
  ): void {
    const { switches, inputSwitch } = this.routing;
    const count = Math.min(choices.length, this.reach(pin));
    for (let nth = 0; nth < count; nth++) {
      const wire = choices[Math.floor(((nth + phase) * choices.length) / count)];
      this.builder.addEdge(wire.node, node, inputSwitch);
      // A wire has one buffer at each tile, shared by the input pins on both of its sides.
      if (wire.taps.includes(position)) continue;
      wire.taps.push(position);
      this.builder.addCapacitance(wire.node, switches[inputSwitch].inputCapacitance);
    }
  }

  /** Output pins take neighbouring tracks, which meet the spaced ones of any input pin. */
  private driveRun({ node, pin }: PlacedPin, wires: readonly Wire[], phase: number): void {
    const first = Math.floor(phase * wires.length);
    const count = Math.min(wires.length, this.reach(pin));
    for (let nth = 0; nth < count; nth++) {
      const { node: wire, segment } = wires[(first + nth) % wires.length];
      this.builder.addEdge(node, wire, segment.pinSwitch);
      this.builder.addCapacitance(wire, this.routing.switches[segment.pinSwitch].outputCapacitance);
    }
  }

  private feedMultiplexers(
    { node, pin }: PlacedPin,
    directions: readonly Wire[][],
    turn: number,
  ): void {
    for (const choices of directions) {
      const count = Math.min(choices.length, this.reach(pin));
      const first = Math.floor((turn * count) / 2);
      for (let nth = 0; nth < count; nth++) {
        const { node: wire, segment } = choices[(first + nth) % choices.length];
        this.builder.addEdge(node, wire, segment.pinSwitch);
      }
    }
  }
}

/** A single-driver wire can be reached only where it starts. */
export function startingAt(wires: readonly Wire[], position: number): Wire[][] {
  return byDirection(wires.filter((wire) => (wire.decreasing ? wire.high : wire.low) === position));
}

function rotated(wires: Wire[], turn: number): Wire[] {
  return turn === 0 ? wires : wires.map((_, at) => wires[(at + turn) % wires.length]);
}

export function byDirection(wires: readonly Wire[]): Wire[][] {
  return [
    wires.filter(({ decreasing }) => !decreasing),
    wires.filter(({ decreasing }) => decreasing),
  ];
}
