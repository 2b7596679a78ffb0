/** Joins the pins of a tile to the channels around it. */
import { Part } from "../../formats/resource-name";
import type { Pin, Routing, Side } from "../architecture";
import type { NodeId } from "../graph";
import type { GraphBuilder } from "../graph-builder";
import { SIDES } from "../pin-sides";
import { type Channels, hasConnectionBox, type Wire } from "./channels";
import type { TilePins } from "./tiles";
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
      if (![...tile.inputs, ...tile.outputs].some(({ pin }) => pin.sides.includes(side))) return;
      const [wires, position] = this.channelBeside(tile, side);
      const open = wires.filter((wire) => hasConnectionBox(wire, position));
      const directions = byDirection(open);
      const inputs = tile.inputs.filter(({ pin }) => pin.sides.includes(side));
      for (const spare of [false, true]) {
        const alike = inputs.filter(({ pin }) => pin.spare === spare);
        alike.forEach(({ pin, node }, rank) => {
          const phase = (rank + sideNumber / SIDES.length) / alike.length;
          for (const wire of this.spreadOver(directions, pin, phase)) {
            this.builder.addEdge(wire.node, node, this.routing.inputSwitch);
            this.addTapLoad(wire, position);
          }
        });
      }

      let rankOnSide = 0;
      tile.outputs.forEach(({ pin, node }, rank) => {
        if (!pin.sides.includes(side)) return;
        if (this.routing.wires === "singleDriver") {
          this.feedMultiplexers(node, pin, wires, position, 2 * rankOnSide++ + (sideNumber >> 1));
        } else {
          this.driveRun(node, pin, open, rank / tile.outputs.length);
        }
      });
    });
  }

  private channelBeside({ x, y }: TilePins, side: Side): [readonly Wire[], number] {
    return side === "top" || side === "bottom"
      ? [this.channels.at(Part.horizontal, side === "top" ? y : y - 1, x), x]
      : [this.channels.at(Part.vertical, side === "right" ? x : x - 1, y), y];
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
  private spreadOver(directions: readonly Wire[][], pin: Pin, phase: number): Wire[] {
    const taken: Wire[] = [];
    for (const choices of directions) {
      const count = Math.min(choices.length, this.reach(pin));
      for (let nth = 0; nth < count; nth++) {
        taken.push(choices[Math.floor(((nth + phase) * choices.length) / count)]);
      }
    }
    return taken;
  }

  /** Output pins take neighbouring tracks, which meet the spaced ones of any input pin. */
  private driveRun(node: NodeId, pin: Pin, wires: readonly Wire[], phase: number): void {
    const first = Math.floor(phase * wires.length);
    for (let nth = 0; nth < Math.min(wires.length, this.reach(pin)); nth++) {
      const { node: wire, segment } = wires[(first + nth) % wires.length];
      this.builder.addEdge(node, wire, segment.pinSwitch);
      this.builder.addCapacitance(wire, this.routing.switches[segment.pinSwitch].outputCapacitance);
    }
  }

  /** A single-driver wire can be reached only where it starts. */
  private feedMultiplexers(
    node: NodeId,
    pin: Pin,
    wires: readonly Wire[],
    position: number,
    turn: number,
  ): void {
    const starting = wires.filter((wire) => (wire.decreasing ? wire.high : wire.low) === position);
    for (const choices of byDirection(starting)) {
      const count = Math.min(choices.length, this.reach(pin));
      const first = Math.floor((turn * count) / 2);
      for (let nth = 0; nth < count; nth++) {
        const { node: wire, segment } = choices[(first + nth) % choices.length];
        this.builder.addEdge(node, wire, segment.pinSwitch);
      }
    }
  }

  /** A wire has one buffer at each tile, shared by the input pins on both of its sides. */
  private addTapLoad(wire: Wire, position: number): void {
    if (wire.taps.includes(position)) return;
    wire.taps.push(position);
    const { switches, inputSwitch } = this.routing;
    this.builder.addCapacitance(wire.node, switches[inputSwitch].inputCapacitance);
  }
}

function byDirection(wires: readonly Wire[]): Wire[][] {
  return [
    wires.filter(({ decreasing }) => !decreasing),
    wires.filter(({ decreasing }) => decreasing),
  ];
}
