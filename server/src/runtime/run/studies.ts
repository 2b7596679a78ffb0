/** The studies that an editor can start, each as plots and a table that fill in as it runs. */
import {
  delayPlots,
  delayTable,
  energyPlots,
  energyTable,
  variationHeading,
} from "../../analyses/delay/figures";
import { yieldPlots, yieldTable } from "../../analyses/yield/figures";
import { levelValue, type Tally } from "../../analyses/yield/simulator";
import { count, levelText } from "../../base/wording";
import type { DefectLevel } from "../../engine/chip/chip";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { Settings } from "../../formats/project/settings";
import type { StudyKind, StudyView } from "../../protocol/messages";
import { METHODS } from "../../protocol/reports";
import type { Context } from "../host/context";
import { defaultUses, defectLevel, yieldStudy } from "../load/chips";
import {
  type ChipOutcomes,
  delayReport,
  energyReport,
  sampleDelay,
  sampleEnergy,
} from "./variation";
import { pointReports, tallyChips } from "./yield";

const UPDATE_MS = 300;
/** The levels around the project's own. */
const LEVEL_FACTORS = [0.1, 0.3, 1, 3, 10, 30];
const FAILING_SHOWN = 3;

/** Variation is far dearer for each chip than defects are, and is shown after so many at a time. */
const CHIPS = { delay: [10, 40, 200], energy: [3, 10, 30] };

export async function runStudy(
  kind: StudyKind,
  uri: string,
  bitstream: Bitstream,
  settings: Settings,
  context: Context,
  onPartial: (view: StudyView) => void,
): Promise<StudyView> {
  if (kind === "yield") return yieldView(uri, bitstream, settings, context, onPartial);
  const status = `Measuring the first ${count(Math.min(settings.chips, CHIPS[kind][0]), "chip")}…`;
  onPartial({ uri, kind, status, plots: [], table: [], failing: [] });
  const records: ChipOutcomes[] = [];
  for (let round = 0; ; round++) {
    const chips = { start: records.length, end: Math.min(settings.chips, CHIPS[kind][round]) };
    records.push(
      ...(await (kind === "delay"
        ? sampleDelay(bitstream, settings, chips, context)
        : sampleEnergy(bitstream, settings, METHODS, chips, context))),
    );
    const report =
      kind === "delay"
        ? delayReport(bitstream, settings, records)
        : energyReport(bitstream, settings, METHODS, records);
    const figures =
      "vdd" in report
        ? { plots: delayPlots(report), table: delayTable(report) }
        : { plots: energyPlots(report), table: energyTable(report) };
    const isLast = round === CHIPS[kind].length - 1 || chips.end === settings.chips;
    const view = {
      uri,
      kind,
      status: variationHeading(report) + (isLast ? "" : " More are being loaded."),
      ...figures,
      failing: [],
    };
    if (isLast) return view;
    onPartial(view);
  }
}

async function yieldView(
  uri: string,
  bitstream: Bitstream,
  settings: Settings,
  context: Context,
  onPartial: (view: StudyView) => void,
): Promise<StudyView> {
  const own = defectLevel(settings);
  const values = LEVEL_FACTORS.map((factor) =>
    Number((factor * (levelValue(own) || 1e-4)).toPrecision(2)),
  );
  const levels =
    "rate" in own
      ? values.filter((rate) => rate <= 1).map((rate): DefectLevel => ({ rate }))
      : values.map((density) => ({ density }));
  const study = yieldStudy(settings, defaultUses(bitstream.limit), levels);

  const viewOf = (batches: readonly Tally[][]): StudyView => {
    const points = pointReports(bitstream, study, batches);
    const { chips } = points[0];
    return {
      uri,
      kind: "yield",
      status: `${count(chips, "chip")}${chips < settings.chips ? " so far" : ""}, with bad ${study.kinds.join(", ")} around ${levelText(own)}`,
      plots: yieldPlots(points),
      table: yieldTable(points),
      failing: points.map(({ failedChips, rate, density, alternatives }) =>
        failedChips
          .slice(0, FAILING_SHOWN)
          .map((chip) => ({ chip, rate, density, use: alternatives })),
      ),
    };
  };
  let lastUpdate = 0;
  return viewOf(
    await tallyChips(bitstream, study, { start: 0, end: settings.chips }, context, (batches) => {
      if (performance.now() - lastUpdate < UPDATE_MS) return;
      onPartial(viewOf(batches));
      lastUpdate = performance.now();
    }),
  );
}
