/** The best size of the switch under the cursor, as a hover and as quick fixes. */
import {
  decisiveUses,
  type NamedConstants,
  NEAR,
  psText,
  type SizedSwitch,
  sizeSwitches,
} from "../../../analyses/plan/switches/size-switches";
import type { Source, Span } from "../../../base/source";
import { count, percent } from "../../../base/wording";
import { isXml, readArchitecture } from "../../../engine/fabric/read-architecture";
import type { Rewrite } from "../../../engine/plan/rewrite";
import { driverSizeEdits } from "../../../engine/plan/switches/wire-drivers";
import { code } from "../markdown";
import { perSource } from "../support/support";

const architectureOf = perSource((source) => readArchitecture(source).value);

const short = (size: number): number => Number(size.toPrecision(3));

export function switchesIn(
  source: Source,
  { start, end }: Span,
  process?: NamedConstants,
): SizedSwitch[] {
  // Most places are far from any switch, and not worth reading the whole fabric for.
  const { text } = source;
  const statement = text.lastIndexOf(isXml(source) ? "<" : "\n", start);
  if (!/(<|^\s*)switch\s/m.test(text.slice(Math.max(0, statement), end + "switch ".length)))
    return [];
  const architecture = architectureOf(source);
  return (architecture ? sizeSwitches(source, architecture, { process }) : []).filter(
    ({ driver }) => driver && driver.span.start <= end && start <= driver.span.end,
  );
}

export function describeSwitch({ chain, origin, isAssumed }: SizedSwitch): string {
  const { bestSize, leanSize, length, driver } = chain;
  const delay = chain.delayPs(bestSize);
  const [low, high] = chain.sizesWithin(NEAR).map(short);
  const kind = driver === "single" ? "single driver" : "tristate driver";
  const source = isAssumed
    ? `These are figures for 0.18 µm. Name your own ${code("process")} in the project.`
    : `By logical effort, with the constants of ${origin.includes(".") ? code(origin) : origin}.`;
  return [
    `As the ${kind} of ${count(length, "tile")}, its best size is **${short(bestSize)}**, for ${psText(delay)} ps.`,
    `Sizes from ${low} to ${high} are within ${100 * NEAR}% of that, and size 1 is ${percent(chain.delayPs(1) / delay - 1)} slower.`,
    `Area times delay is least at ${short(leanSize)}. ${source}`,
  ].join(" ");
}

export function switchSizeFixes(
  sized: readonly SizedSwitch[],
): { title: string; changes: Rewrite[] }[] {
  return decisiveUses(sized).flatMap(({ chain, driver, isAssumed }) => {
    if (!driver || isAssumed) return [];
    const goals = { delay: chain.bestSize, "area times delay": chain.leanSize };
    return Object.entries(goals).flatMap(([goal, size]) => {
      const changes = driverSizeEdits(driver, size);
      return changes.length > 0
        ? { title: `Size the driver for the least ${goal}: ${short(size)}`, changes }
        : [];
    });
  });
}
