import { range } from "../../../base/arrays";
import { UsageError, valueOrThrow } from "../../../base/diagnostic";
import type { Source } from "../../../base/source";
import { count, percent } from "../../../base/wording";
import { readArchitecture } from "../../../engine/fabric/read-architecture";
import { rewritten } from "../../../engine/plan/rewrite";
import type { DriverKind } from "../../../engine/plan/switches/logical-effort";
import { driverSizeEdits } from "../../../engine/plan/switches/wire-drivers";
import type { EffortConstants } from "../../../formats/process/effort-section";
import type { Plot, Presentation } from "../../../protocol/presentation";
import type { Procedure, QuestionOf } from "../../analysis";
import type { PLAN_SWITCHES } from "../declarations";
import {
  decisiveUses,
  effortOfProcess,
  NEAR,
  psText,
  type SizedSwitch,
  sizeOneWire,
  sizeSwitches,
  sizeText,
  usualSizes,
} from "./size-switches";

interface SizeReport {
  readonly size: number;
  readonly delayPs: number;
  /** The share by which it is slower than the best. */
  readonly loss: number;
  readonly slopePs: number;
  readonly area: number;
}

interface SwitchReport {
  readonly name: string;
  readonly length: number;
  readonly driver: DriverKind;
  readonly bestSize: number;
  readonly delayPs: number;
  readonly stagesPs: readonly number[];
  readonly boundPs: number;
  readonly wirePs: number;
  readonly nearSizes: readonly [number, number];
  /** With the least area times delay. */
  readonly lean: SizeReport;
  readonly sizes: readonly SizeReport[];
  readonly process: string;
  readonly constants: EffortConstants;
}

function switchReport(
  { name, chain, origin }: SizedSwitch,
  sizes: readonly number[] = usualSizes(chain),
): SwitchReport {
  const { length, driver, bestSize, constants } = chain;
  const delayPs = chain.delayPs(bestSize);
  const at = (size: number): SizeReport => ({
    size,
    delayPs: chain.delayPs(size),
    loss: chain.delayPs(size) / delayPs - 1,
    slopePs: chain.slopePs(size),
    area: chain.area(size),
  });
  return {
    ...{ name, length, driver, bestSize, delayPs },
    stagesPs: chain.stagesPs(bestSize),
    boundPs: chain.boundPs(bestSize),
    wirePs: chain.wirePs(bestSize),
    nearSizes: chain.sizesWithin(NEAR),
    lean: at(chain.leanSize),
    sizes: sizes.map(at),
    process: origin,
    constants,
  };
}

const titleOf = ({ name, chain }: SizedSwitch): string => `${name}, ${count(chain.length, "tile")}`;

function plotsOf(sized: readonly SizedSwitch[]): Plot[] {
  const x = { title: "Size of the driver, in smallest inverters", scale: "log" } as const;
  const reach = Math.max(...sized.map(({ chain }) => usualSizes(chain).length - 1));
  const sizes = range(0, 4 * reach + 1).map((step) => 2 ** (step / 4));
  const curves = (
    value: (use: SizedSwitch, size: number) => number,
  ): { name: string; points: { x: number; y: number }[] }[] =>
    sized.map((use) => ({
      name: titleOf(use),
      points: sizes.map((size) => ({ x: size, y: value(use, size) })),
    }));
  const product = ({ chain }: SizedSwitch, size: number): number =>
    chain.area(size) * chain.delayPs(size);
  return [
    {
      title: "Delay against size",
      x,
      y: { title: "Picoseconds", scale: "linear" },
      series: curves(({ chain }, size) => chain.delayPs(size)),
    },
    {
      title: "Area times delay",
      x,
      y: { title: "Times the least", scale: "linear" },
      series: curves((use, size) => product(use, size) / product(use, use.chain.leanSize)),
    },
    {
      title: "The stages at the best size",
      x: {
        title: "Stage",
        scale: "linear",
        categories: ["Sense buffer", "Multiplexer", "Inverter", "Driver"],
      },
      y: { title: "Picoseconds", scale: "linear" },
      series: sized.map((use) => ({
        name: titleOf(use),
        points: use.chain.stagesPs(use.chain.bestSize).map((y, stage) => ({ x: stage, y })),
      })),
    },
  ];
}

function present(sized: readonly SizedSwitch[], switches: readonly SwitchReport[]): Presentation {
  if (sized.length === 0)
    return {
      heading: "Only pass transistors join these wires, so there is no driver to size.",
      tables: [],
      plots: [],
    };
  const best = {
    columns: [
      "Switch",
      "Tiles",
      "Driver",
      "Best size",
      "Delay (ps)",
      "Stages (ps)",
      "Floor (ps)",
      "Metal (ps)",
      `Within ${100 * NEAR}%`,
    ],
    rows: switches.map((one) => [
      ...[one.name, String(one.length), one.driver, sizeText(one.bestSize), psText(one.delayPs)],
      one.stagesPs.map(psText).join(" + "),
      ...[one.boundPs, one.wirePs].map(psText),
      one.nearSizes.map((size) => size.toFixed(1)).join(" to "),
    ]),
  };
  const others = switches.map(({ sizes, lean }, at) => ({
    title: `Other sizes of ${titleOf(sized[at])}`,
    columns: ["Size", "Delay (ps)", "Slower by", "Slope (ps)", "Area", ""],
    rows: [...sizes, lean]
      .sort((a, b) => a.size - b.size)
      .map((row) => [
        ...[
          sizeText(row.size),
          psText(row.delayPs),
          percent(Math.max(0, row.loss)),
          row.slopePs.toFixed(2),
          row.area.toFixed(1),
        ],
        row === lean ? "least area × delay" : "",
      ]),
  }));
  return {
    heading: `Drivers by logical effort, with the constants of ${sized[0].origin}. Sizes are in smallest inverters.`,
    tables: [best, ...others],
    notes: sized[0].isAssumed
      ? [
          "The architecture does not describe its transistors, so these figures are for 0.18 µm. Give your own constants with --process.",
        ]
      : [],
    plots: plotsOf(sized),
  };
}

function resized(source: Source | undefined, sized: readonly SizedSwitch[]): string {
  if (!source) throw new UsageError("--write-arch needs an architecture.");
  if (sized.some(({ driver }) => !driver?.hasInverterSizes))
    throw new UsageError(
      "Only the dialect of VPR 5 states the sizes of inverters, so --write-arch has nothing to write.",
    );
  if (sized.some(({ isAssumed }) => isAssumed))
    throw new UsageError(
      "--write-arch needs an architecture with <tech>, or your own constants with --process.",
    );
  const edits = decisiveUses(sized).flatMap(({ driver, chain }) =>
    driver ? driverSizeEdits(driver, chain.bestSize) : [],
  );
  return rewritten(source, edits).text;
}

export default {
  answer({ subject, options }, _, host) {
    const process =
      options.process === undefined ? undefined : effortOfProcess(options.process, host.read);
    if (options.process !== undefined && !process)
      host.note(`${options.process} has no section "logicalEffort", so it is not used.`);
    const choices = { ...options, process };
    const sized = subject
      ? sizeSwitches(subject, valueOrThrow(readArchitecture(subject)), choices)
      : [sizeOneWire(choices)];
    const switches = sized.map((use) => switchReport(use, options.size));
    return {
      report: { switches },
      present: () => present(sized, switches),
      rows: () =>
        switches.map(({ name, length, driver, bestSize, delayPs, boundPs, wirePs, lean }) => ({
          ...{ switch: name, length, driver, bestSize, delayPs, boundPs, wirePs },
          leanSize: lean.size,
        })),
      outputs: { writeArch: () => resized(subject, sized) },
    };
  },
} satisfies Procedure<
  QuestionOf<typeof PLAN_SWITCHES>,
  never,
  { switches: readonly SwitchReport[] }
>;
