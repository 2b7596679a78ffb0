/** Each overlay gives wires and channels a level from 0 (calm) to 1 (alarming), and says what that means. */
import { largest } from "../base/arrays";
import { percent } from "../base/wording";
import type { ChipView, SceneDesign } from "../protocol/scene";
import { delayLevels } from "./delay-overlay";
import { type Geometry, isWireSite } from "./geometry";
import type { SceneIndex } from "./scene-index";

export const OVERLAYS = {
  occupancy: "Occupancy",
  slack: "Slack and critical path",
  alternatives: "Number of alternatives",
  repairs: "Repair frequency",
  congestion: "Congestion",
  delays: "Delay of the chip",
} as const;
export type OverlayName = keyof typeof OVERLAYS;

export interface Overlay {
  readonly name: OverlayName;
  /** What the two ends of the ramp stand for; nothing while its figures are not known. */
  readonly legend?: readonly [calm: string, alarming: string];
  /** Without these, every wire in use has one colour. */
  readonly byConnection?: readonly number[];
  readonly byWire?: Float32Array;
  /** -1 where nothing passes. */
  readonly byChannel: Float32Array;
  /** Only of a chip's delays: the level of each tile or -1, and the figure behind it. */
  readonly byTile?: Float32Array;
  readonly tileRatios?: ReadonlyMap<number, number>;
}

interface Measure {
  readonly levels: number[];
  readonly legend: readonly [string, string];
}

function measure(name: OverlayName, design: SceneDesign): Measure | undefined {
  const { slacksNs, alternativeCounts, repairShares, criticalPathNs, overused } = design;
  if (name === "slack" && slacksNs.length > 0) {
    const ample = criticalPathNs / 2 || 1;
    return {
      levels: slacksNs.map((slack) => Math.max(0, 1 - slack / ample)),
      legend: [`${ample.toFixed(2)} ns or more`, "0 ns"],
    };
  }
  if (name === "alternatives" && alternativeCounts.length > 0) {
    const most = largest(alternativeCounts, 1);
    return {
      levels: alternativeCounts.map((count) => 1 - count / most),
      legend: [String(most), "0"],
    };
  }
  if (name === "repairs" && repairShares.length > 0) {
    const most = largest(repairShares) || 1;
    return {
      levels: design.connectionNets.map((net) => Math.sqrt(repairShares[net] / most)),
      legend: ["0%", `${percent(most)} of chips`],
    };
  }
  if (name !== "congestion" || design.paths.length === 0) return undefined;
  return {
    levels: design.paths.map(() => 0),
    legend: ["1 net", `more (${overused.length} overused)`],
  };
}

export function overlayOf(sceneIndex: SceneIndex, name: OverlayName, chip?: ChipView): Overlay {
  const { geometry, design } = sceneIndex;
  if (name === "delays" && chip?.delays && sceneIndex.isRouted) {
    const levels = delayLevels(geometry, chip.delays);
    return { name, ...levels, byChannel: channelLevels(geometry, levels.byWire, "mean") };
  }
  const byChannel = new Float32Array(2 * geometry.columns * geometry.rows);
  const measured = design && measure(name, design);
  if (!measured) {
    sceneIndex.wireUser.forEach((user, wire) => {
      if (user >= 0)
        for (const channel of geometry.channelsOf(wire))
          byChannel[channel] += 1 / geometry.fabric.baseTracks;
    });
    const legend =
      name === "occupancy" && sceneIndex.isRouted
        ? (["0", `${geometry.fabric.baseTracks} tracks`] as const)
        : undefined;
    return { name, legend, byChannel: byChannel.map((level) => level || -1) };
  }

  const byWire = new Float32Array(sceneIndex.wireUser.length).fill(-1);
  const raise = (site: number, level: number): void => {
    if (isWireSite(site))
      byWire[geometry.wireOf(site)] = Math.max(byWire[geometry.wireOf(site)], level);
  };
  design.paths.forEach((path, connection) =>
    path.forEach((site) => raise(site, measured.levels[connection])),
  );
  if (name === "congestion") for (const site of design.overused) raise(site, 1);

  return {
    name,
    legend: measured.legend,
    byConnection: measured.levels,
    byWire,
    // One overused wire is what matters in a channel. Of the other figures the worst would be alike everywhere.
    byChannel: channelLevels(geometry, byWire, name === "congestion" ? "worst" : "mean"),
  };
}

function channelLevels(
  geometry: Geometry,
  byWire: Float32Array,
  takes: "worst" | "mean",
): Float32Array {
  const totals = new Float32Array(2 * geometry.columns * geometry.rows);
  const wires = new Int32Array(totals.length);
  byWire.forEach((level, wire) => {
    for (const channel of level < 0 ? [] : geometry.channelsOf(wire)) {
      totals[channel] =
        takes === "worst" ? Math.max(totals[channel], level) : totals[channel] + level;
      wires[channel] = takes === "worst" ? 1 : wires[channel] + 1;
    }
  });
  return totals.map((total, channel) => (wires[channel] ? total / wires[channel] : -1));
}
