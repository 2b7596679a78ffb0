/** `cya fit` on made-up maps: its shares beside the truth, its outliers, and its speed. */
import { mean } from "d3-array";
import { range } from "../server/src/base/arrays";
import { Random } from "../server/src/base/random";
import { quantile } from "../server/src/base/statistics";
import { percent } from "../server/src/base/wording";
import { table } from "../server/src/cli/terminal";
import { CUT_OFF } from "../server/src/engine/measure/fit/sparse-fit";
import {
  drawn,
  fitOf,
  normal,
  syntheticDie,
  type SyntheticMap,
  syntheticWafer,
  tableOf,
} from "./synthetic-maps";

const DRAWS = 50;
const MAPS = 200;
const TARGET = { seconds: 10, growth: 25 };

async function meanShare(map: SyntheticMap, templates: string): Promise<string> {
  const shares: number[] = [];
  for (const seed of range(1, DRAWS + 1))
    shares.push(
      (await fitOf(tableOf(map.sites, [drawn(map, new Random(seed))]), { templates }))
        .systematicShare,
    );
  return percent(mean(shares) ?? 0);
}

/** In how many draws all of three outliers of three interquartile ranges are found, and lie beyond the cut-off at all. */
async function outliersFound(map: SyntheticMap): Promise<string[]> {
  let [found, findable] = [0, 0];
  for (const seed of range(1, DRAWS + 1)) {
    const random = new Random(seed);
    const values = drawn(map, random);
    const jump = 3 * (quantile(values, 0.75) - quantile(values, 0.25));
    const spoilt = random.shuffle(range(0, values.length)).slice(0, 3);
    for (const site of spoilt) values[site] += jump;
    const { outliers } = await fitOf(tableOf(map.sites, [values]), { templates: "physical" });
    const isFound = (site: number): boolean =>
      outliers.some(({ x, y }) => x === map.sites[site].x && y === map.sites[site].y);
    if (spoilt.every(isFound)) found++;
    if (spoilt.every((site) => values[site] - map.pattern[site] > CUT_OFF * map.noise)) findable++;
  }
  return [found, findable].map((draws) => percent(draws / DRAWS));
}

/** Processor seconds from the text to the report. Each chip has the step, a slope and a bowl of its own, and an outlier. */
async function secondsFor(columns: number, rows: number): Promise<[number, number]> {
  const [die, random] = [syntheticDie(columns, rows), new Random(1)];
  const chips = range(0, MAPS).map(() => {
    const [level, slope, bowl] = range(0, 3).map(() => 0.2 * normal(random));
    const values = drawn(die, random).map((value, at) => {
      const [x, y] = [(2 * die.sites[at].x) / columns - 1, (2 * die.sites[at].y) / rows - 1];
      return Number((value + level + slope * y + (0.3 + bowl) * (x * x + y * y)).toFixed(4));
    });
    values[random.below(values.length)] += 5;
    return values;
  });
  const text = tableOf(die.sites, chips);
  const started = process.cpuUsage();
  const { templates } = await fitOf(text);
  const { user, system } = process.cpuUsage(started);
  return [(user + system) / 1e6, templates.length];
}

async function main(): Promise<void> {
  const rows = [
    ["Case", "True share", "quadratic", "physical", "dct", "Outliers found", "Beyond the cut-off"],
  ];
  for (const [name, map] of [
    ["13 × 9 wafer", syntheticWafer()],
    ["Die with a step", syntheticDie()],
  ] as const) {
    const shares: string[] = [];
    for (const templates of ["quadratic", "physical", "dct"])
      shares.push(await meanShare(map, templates));
    rows.push([name, percent(map.share), ...shares, ...(await outliersFound(map))]);
  }
  console.log(`The fitted systematic share, over ${DRAWS} draws:\n${table(rows)}`);

  const [[small, few], [large, many]] = [await secondsFor(16, 32), await secondsFor(50, 103)];
  console.log(
    `${MAPS} maps of 16 by 32 sites: ${small.toFixed(1)} s for ${few} templates (target: ${TARGET.seconds} s).`,
  );
  console.log(
    `${MAPS} maps of 50 by 103 sites: ${large.toFixed(1)} s for ${many}, or ${(large / small).toFixed(1)} times as long (target: ${TARGET.growth}).`,
  );
  if (small > TARGET.seconds || large > TARGET.growth * small) process.exitCode = 1;
}

void main();
