/** Joins the pins of a tile to the channels beside them, with an Fc for each type of wire. */
import { Memo } from "../../../base/memo";
import type { Routing, Side } from "../architecture";
import type { NodeId } from "../graph";
import type { Tile } from "../grid";
import { type Channels, hasConnectionBox, type Wire } from "../island/channels";
import { byDirection, startingAt } from "../island/connection-boxes";
import { type Track, trackStep } from "../island/tracks";
import { SIDES, sidesWithChannels } from "../pin-sides";
import type { LoadedSwitches } from "./loaded-switches";
import type { PhysicalPin, PhysicalTile } from "./tiling";

/** The pins of one direction and use on one side of one place. Between them they cover the tracks. */
interface PinRow {
  readonly side: Side;
  readonly first: PhysicalPin;
  readonly members: {
    /** Among the pins of its tile. */
    readonly at: number;
    /** By segment type: how many wires it meets in each direction. */
    readonly counts: readonly number[];
    /** From 0 to 1: how far it is through the pins of its direction and use, on all sides. */
    readonly phase: number;
  }[];
}

export class PinSwitches {
  private readonly rows = new Memo<PinRow[]>();

  constructor(
    private readonly routing: Routing,
    private readonly channels: Channels,
    /** By axis: the tracks of `channels`, after all that come before them. */
    private readonly plans: readonly (readonly Track[])[],
    private readonly switches: LoadedSwitches,
  ) {}

  connect(tile: Tile, type: PhysicalTile, nodes: readonly NodeId[]): void {
    const { channels, routing } = this;
    for (const row of this.rows.get(type, "", () => this.rowsOf(type))) {
      const [x, y] = [tile.x + row.first.xOffset, tile.y + row.first.yOffset];
      if (!sidesWithChannels(channels.grid, x, y).includes(row.side)) continue;
      const [all, position] = channels.beside(x, y, row.side);
      routing.segments.forEach((segment, kind) => {
        const wires = all.filter((wire) => wire.segment === segment);
        const open = wires.filter((wire) => hasConnectionBox(wire, position));
        if (!row.first.isOutput)
          for (const choices of byDirection(open)) this.tap(row, kind, choices, nodes, position);
        else if (routing.wires === "bidirectional") this.drive(row, kind, open, nodes);
        else
          for (const choices of startingAt(wires, position)) this.drive(row, kind, choices, nodes);
      });
    }
  }

  /** Input pins take evenly spaced tracks, out of phase with each other. */
  private tap(
    { side, first, members }: PinRow,
    kind: number,
    wires: readonly Wire[],
    nodes: readonly NodeId[],
    position: number,
  ): void {
    // A pad has no other pin to turn to, so those along a wire must not all want the same tracks.
    const turn = first.use === "pad" ? position : 0;
    members.forEach(({ at, counts }, rank) => {
      const phase = (rank + SIDES.indexOf(side) / SIDES.length) / members.length;
      const count = Math.min(wires.length, counts[kind]);
      for (let nth = 0; nth < count; nth++) {
        const track = Math.floor(((nth + phase) * wires.length) / count) + turn;
        this.switches.toPin(wires[track % wires.length], nodes[at]);
      }
    });
  }

  /** Output pins take neighbouring tracks, which meet the spaced ones of any input pin. */
  private drive(
    { side, members }: PinRow,
    kind: number,
    wires: readonly Wire[],
    nodes: readonly NodeId[],
  ): void {
    // The pins across the channel feed the same multiplexers, and so start half a run further on.
    const lead = side === "bottom" || side === "left" ? 0.5 : 0;
    let taken = 0;
    for (const { at, counts, phase } of members) {
      const count = Math.min(wires.length, counts[kind]);
      const start = Math.floor(
        this.routing.wires === "singleDriver" ? taken + lead * count : phase * wires.length,
      );
      for (let nth = 0; nth < count; nth++)
        this.switches.fromPin(nodes[at], wires[(start + nth) % wires.length]);
      taken += count;
    }
  }

  private rowsOf({ pins }: PhysicalTile): PinRow[] {
    const familyOf = ({ isOutput, use, spare }: PhysicalPin): string =>
      `${isOutput} ${use} ${spare}`;
    const sizes = new Map<string, number>();
    const ranks = pins.map((pin) => {
      const rank = sizes.get(familyOf(pin)) ?? 0;
      sizes.set(familyOf(pin), rank + 1);
      return rank;
    });
    const rows = new Map<string, PinRow>();
    SIDES.forEach((side, sideNumber) => {
      const countsOf = this.counterFor(this.plans[sideNumber % 2]);
      pins.forEach((pin, at) => {
        if (!pin.sides.includes(side)) return;
        const key = `${side} ${pin.xOffset} ${pin.yOffset} ${familyOf(pin)}`;
        const row = rows.get(key) ?? { side, first: pin, members: [] };
        rows.set(key, row);
        const phase = ranks[at] / (sizes.get(familyOf(pin)) ?? 1);
        row.members.push({ at, counts: countsOf(pin), phase });
      });
    });
    return [...rows.values()];
  }

  private counterFor(plan: readonly Track[]): (pin: PhysicalPin) => number[] {
    const { firstTrack } = this.channels;
    const step = trackStep(this.routing);
    const [before, own] = [plan.slice(0, firstTrack), plan.slice(firstTrack)].map((tracks) =>
      this.routing.segments.map((type) => tracks.filter(({ segment }) => segment === type).length),
    );
    return (pin) =>
      firstTrack === 0 ? baseCounts(pin, own, step) : reservedCounts(pin, before, own, step);
  }
}

/**
 * As VPR counts: the switches of a whole port are rounded, in single precision, and then dealt out
 * to its pins. Where that leaves a pin without any, VPR cannot use it, and we give it one.
 */
function baseCounts(
  { reach, rankInPort, portSize }: PhysicalPin,
  tracks: readonly number[],
  step: number,
): number[] {
  const offered = reach.map(({ value }, kind) => (value > 0 ? tracks[kind] : 0));
  const counts = reach.map(({ unit, value }, kind) => {
    if (offered[kind] === 0) return 0;
    const perPin = Math.fround(Math.fround(value) * (unit === "tracks" ? 1 : tracks[kind]));
    const total = Math.max(1, Math.ceil(Math.round(Math.fround(perPin * portSize)) / step));
    return Math.floor(total / portSize) + Number(rankInPort < total % portSize);
  });
  const most = Math.max(...offered);
  return most > 0 && !counts.some(Boolean) ? counts.with(offered.indexOf(most), 1) : counts;
}

/** The same share as of the base tracks. Two wires, where there are, keep a choice open. */
function reservedCounts(
  { reach }: PhysicalPin,
  base: readonly number[],
  reserved: readonly number[],
  step: number,
): number[] {
  return reach.map(({ unit, value }, kind) => {
    const share = unit === "tracks" ? value / Math.max(1, base[kind]) : value;
    return value === 0 ? 0 : Math.max(2 / step, Math.round((share * reserved[kind]) / step));
  });
}
