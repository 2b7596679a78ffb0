/** The rule for spare tracks by itself, for one channel. */
import { range } from "../../../base/arrays";
import { leastTotal, shortfallChance } from "../../../base/spares";
import { count } from "../../../base/wording";
import type { Presentation } from "../../../protocol/presentation";
import type { Answer } from "../../analysis";

export interface ChannelReport {
  readonly need: number;
  readonly rate: number;
  readonly allowedFailure: number;
  /** All three are null if no number of tracks will do. */
  readonly total: number | null;
  readonly spares: number | null;
  readonly failure: number | null;
  readonly met: boolean;
}

const TOTALS_SHOWN = 16;

export function answerChannel(
  need: number,
  rate: number,
  allowedFailure: number,
): Answer<ChannelReport> {
  const total = leastTotal(need, rate, allowedFailure);
  const met = total < Infinity;
  const found = met
    ? { total, spares: total - need, failure: shortfallChance(need, total, rate) }
    : { total: null, spares: null, failure: null };
  const report = { need, rate, allowedFailure, ...found, met };
  return {
    report,
    present: () => present(report),
    rows: () => [
      {
        targetYield: 1 - allowedFailure,
        rate,
        need,
        total: found.total,
        spareTracks: found.spares,
        shortfall: found.failure,
      },
    ],
  };
}

function present({ need, rate, allowedFailure, total }: ChannelReport): Presentation {
  const goal = `${need} good with a chance of failure of at most ${Number(allowedFailure.toPrecision(6)).toExponential()}, if each is bad with chance ${rate}`;
  if (total === null)
    return { heading: `No number of tracks leaves ${goal}.`, tables: [], plots: [] };
  const points = range(Math.max(need, total + 2 - TOTALS_SHOWN), total + 2).map((x) => ({
    x,
    y: shortfallChance(need, x, rate),
  }));
  return {
    heading: `It takes ${count(total, "track")} to leave ${goal}.`,
    tables: [
      {
        columns: ["Tracks", "Spares", "Chance of failure", ""],
        rows: points.map(({ x, y }) => [
          String(x),
          String(x - need),
          y.toExponential(2),
          x === total ? "chosen" : "",
        ]),
      },
    ],
    plots: [
      {
        title: "Failure against tracks",
        x: { title: "Tracks", scale: "linear" },
        y: { title: "Chance of too few good tracks", scale: "log" },
        series: [
          {
            name: "Allowed",
            points: [points[0].x, total + 1].map((x) => ({ x, y: allowedFailure })),
          },
          { name: "The rule", points: points.filter(({ y }) => y > 0) },
        ],
      },
    ],
  };
}
