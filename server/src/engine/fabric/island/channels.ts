import { Part, siteAt } from "../../../formats/resource-name";
import type { Routing, Segment, Side } from "../architecture";
import { NodeFlag, type NodeId } from "../graph";
import type { GraphBuilder } from "../graph-builder";
import type { Grid } from "../grid";
import type { Track } from "./tracks";

export type ChannelAxis = typeof Part.horizontal | typeof Part.vertical;

/** One wire while the graph is built. Positions count tiles along its channel. */
export interface Wire {
  readonly node: NodeId;
  readonly segment: Segment;
  readonly low: number;
  readonly high: number;
  /** Where it would start if the edge of the die did not cut it. */
  readonly origin: number;
  readonly decreasing: boolean;
  /** The positions at which an input pin has been joined to it. */
  readonly taps: number[];
}

/** Switch box p lies between tiles p and p + 1. A wire that is cut short ends in one. */
export function hasSwitchBox(wire: Wire, position: number): boolean {
  const { segment, origin, low, high } = wire;
  const length = segment.connectionBoxes.length;
  const isCut =
    (position === low - 1 && origin < low) || (position === high && high < origin + length - 1);
  return isCut || flagAt(wire, segment.switchBoxes, position + 1 - origin);
}

export function hasConnectionBox(wire: Wire, position: number): boolean {
  return flagAt(wire, wire.segment.connectionBoxes, position - wire.origin);
}

/** Patterns are written from the driver's end. */
function flagAt(wire: Wire, pattern: readonly boolean[], offset: number): boolean {
  const at = offset % pattern.length;
  return pattern[wire.decreasing ? pattern.length - 1 - at : at];
}

/** The wires of a run of tracks that connect only among themselves: the base or the reserved ones. */
export class Channels {
  readonly width: number;
  /** By axis, channel and position: the wire on each track. */
  private readonly bundles: Wire[][][][];

  constructor(
    private readonly builder: GraphBuilder,
    private readonly routing: Routing,
    readonly grid: Grid,
    /** By axis. */
    private readonly tracks: readonly (readonly Track[])[],
    readonly firstTrack: number,
    private readonly flags: number,
  ) {
    this.width = tracks[0].length;
    this.bundles = [
      this.layAxis(Part.horizontal, grid.height, grid.width),
      this.layAxis(Part.vertical, grid.width, grid.height),
    ];
  }

  /** The wires that pass one tile, by track; none beyond the die. */
  at(axis: ChannelAxis, channel: number, position: number): readonly Wire[] {
    return this.bundles[axis][channel][position];
  }

  /** The wires along one side of a tile, and how far along them it is. */
  beside(x: number, y: number, side: Side): [wires: readonly Wire[], position: number] {
    return side === "top" || side === "bottom"
      ? [this.at(Part.horizontal, side === "top" ? y : y - 1, x), x]
      : [this.at(Part.vertical, side === "right" ? x : x - 1, y), y];
  }

  private layAxis(axis: ChannelAxis, lastChannel: number, extent: number): Wire[][][] {
    return Array.from({ length: lastChannel + 1 }, (_, channel) => {
      const bundles = Array.from({ length: extent + 2 }, (): Wire[] => []);
      for (let position = 1; position <= extent; position++) {
        for (let track = 0; track < this.width; track++) {
          const previous = bundles[position - 1].at(track);
          const continues = previous !== undefined && previous.high >= position;
          bundles[position].push(
            continues ? previous : this.layWire(axis, channel, track, position, extent),
          );
        }
      }
      return bundles;
    });
  }

  private layWire(
    axis: ChannelAxis,
    channel: number,
    track: number,
    low: number,
    extent: number,
  ): Wire {
    const { segment, stagger } = this.tracks[axis][track];
    const length = segment.length === "long" ? extent : segment.length;
    // Starts shift by one tile from each channel to the next, so that every tile sees the same mix.
    const shift = segment.length === "long" ? 0 : (low + channel + stagger) % length;
    const origin = low - shift;
    const high = Math.min(extent, origin + length - 1);
    const singleDriver = this.routing.wires === "singleDriver";
    const decreasing = singleDriver && track % 2 === 1;
    const direction = decreasing ? NodeFlag.decreasing : NodeFlag.increasing;
    const [x, y, xHigh, yHigh] =
      axis === Part.horizontal ? [low, channel, high, channel] : [channel, low, channel, high];
    const node = this.builder.addNode(siteAt(axis, x, y, this.firstTrack + track), {
      xHigh,
      yHigh,
      flags: this.flags | (singleDriver ? direction : 0),
      resistance: segment.resistancePerTile * (high - low + 1),
      capacitance: segment.capacitancePerTile * (high - low + 1),
    });
    return { node, segment, low, high, origin, decreasing, taps: [] };
  }
}
