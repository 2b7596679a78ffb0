/** The best driver for each switch of an architecture, or for one wire. */
import { range } from "../../../base/arrays";
import type { Source } from "../../../base/source";
import type { Architecture } from "../../../engine/fabric/architecture";
import { DriverChain, type DriverKind } from "../../../engine/plan/switches/logical-effort";
import {
  derivedConstants,
  type WireDriver,
  wireDrivers,
} from "../../../engine/plan/switches/wire-drivers";
import { type EffortConstants, TSMC_180 } from "../../../formats/process/effort-section";
import { processNamed } from "../../../formats/process/process";

/** Sizes whose delay is within this share of the best count as near it. */
export const NEAR = 0.05;

export interface NamedConstants {
  /** What to call them. */
  readonly origin: string;
  readonly constants: EffortConstants;
}

const ASSUMED: NamedConstants = { origin: "tsmc180", constants: TSMC_180 };

/** Of a preset or a process file. Nothing if it has no such section. */
export function effortOfProcess(
  name: string,
  read: (path: string) => Source,
): NamedConstants | undefined {
  const constants = processNamed(name, read).logicalEffort;
  return constants && { origin: name.replace(/^.*[/\\]/s, ""), constants };
}

export interface SizedSwitch {
  readonly name: string;
  readonly chain: DriverChain;
  readonly origin: string;
  /** The constants are neither the user's nor derived, and so may be far from this fabric's. */
  readonly isAssumed: boolean;
  readonly driver?: WireDriver;
}

export interface SizingChoices {
  readonly process?: NamedConstants;
  readonly length?: number;
  readonly driver?: DriverKind;
}

export function sizeOneWire({
  process = ASSUMED,
  length = 4,
  driver = "tristate",
}: SizingChoices): SizedSwitch {
  const chain = new DriverChain(process.constants, length, driver);
  return { name: driver, chain, origin: process.origin, isAssumed: false };
}

export function sizeSwitches(
  source: Source,
  architecture: Architecture,
  choices: SizingChoices,
): SizedSwitch[] {
  return wireDrivers(source, architecture).map((driver) => {
    const derived = choices.process ? undefined : derivedConstants(architecture, driver);
    const named =
      choices.process ??
      (derived ? { origin: "the architecture's transistors", constants: derived } : ASSUMED);
    const chain = new DriverChain(
      named.constants,
      choices.length ?? driver.length,
      choices.driver ?? driver.kind,
    );
    return { name: driver.name, chain, origin: named.origin, isAssumed: named === ASSUMED, driver };
  });
}

/** A switch that drives several types of wire gets the size of the one with the most tracks. */
export function decisiveUses(sized: readonly SizedSwitch[]): SizedSwitch[] {
  const shareOf = ({ driver }: SizedSwitch): number => driver?.segment.share ?? 0;
  const risingShare = sized.toSorted((a, b) => shareOf(a) - shareOf(b));
  return [...new Map(risingShare.map((use) => [use.name, use])).values()];
}

/** 1, 2, 4 and so on, to well past the best. */
export function usualSizes({ bestSize }: DriverChain): number[] {
  return range(0, Math.ceil(Math.log2(bestSize)) + 3).map((power) => 2 ** power);
}

export function sizeText(size: number): string {
  return String(Number(size.toPrecision(4)));
}

export function psText(picoseconds: number): string {
  return picoseconds.toFixed(1);
}
