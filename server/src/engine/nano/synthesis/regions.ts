/** How likely a region holds a flow of each size (Section 4.2 of He and Jacome), and simulated chips of regions. */
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { mix, Random } from "../../../base/random";
import { clopperPearson } from "../../../base/statistics";
import { MAX_FLOW_SIZE } from "../../../formats/nano/limits";
import { chipKey, draw, drawLimit } from "../../chip/chip";
import type { RegionFailures } from "./allocation";

/** The paper only plots these. They are fitted so that Figure 3 gives the allocations of its Table 2. */
export const FITTED_TO_TABLE_2: RegionFailures = [0.001, 0.003, 0.006, 0.0125, 0.05, 0.075, 0.25];

/** The chances that a processing element fails, that it fails as an arbiter, and that a connection does. */
export interface DefectRegime {
  readonly element: number;
  readonly arbiter: number;
  readonly connection: number;
}

const REGIONS_SIMULATED = 200_000;
const ELEMENTS = range(0, 8);
/** The elements form two rows of four, and each has a switch. A link joins two neighbouring switches. */
const LINKS = ELEMENTS.flatMap((at) => [
  ...(at % 4 < 3 ? [[at, at + 1]] : []),
  ...(at < 4 ? [[at, at + 4]] : []),
]);
/** Each square of four is a tile for the test, listed round its sides. */
const TILES = range(0, 3).map((left) => [left, left + 1, left + 5, left + 4]);
/** Routes that can pass through one switch. */
const CHANNELS = 2;

/** Each is the upper end of its 95% interval, so that a failure too rare to be seen does not count as none. */
export function simulateRegions(
  regime: DefectRegime,
  seed: number,
  progress: Progress,
): RegionFailures {
  const random = new Random(seed);
  const drawGood = (parts: number, chance: number): number => {
    let good = 0;
    for (let part = 0; part < parts; part++) if (random.unit() >= chance) good |= 1 << part;
    return good;
  };
  const largestIn = new Map<number, number>();
  const failed = new Array<number>(MAX_FLOW_SIZE).fill(0);
  for (let region = 0; region < REGIONS_SIMULATED; region++) {
    if (region % 256 === 0) progress(region / REGIONS_SIMULATED);
    const links = drawGood(LINKS.length, regime.connection);
    const [elements, arbiters] = [regime.element, regime.arbiter].map((chance) =>
      drawGood(ELEMENTS.length, chance),
    );
    const trusted = trustedElements(elements, arbiters, links);
    const key = (links << ELEMENTS.length) | trusted;
    const largest = largestIn.get(key) ?? largestFlow(trusted, links);
    largestIn.set(key, largest);
    for (let size = largest; size < MAX_FLOW_SIZE; size++) failed[size]++;
  }
  return failed.map((regions) => clopperPearson(regions, REGIONS_SIMULATED).high);
}

const has = (set: number, member: number): boolean => ((set >> member) & 1) === 1;

const LINK_BETWEEN = ELEMENTS.map((a) =>
  ELEMENTS.map((b) => LINKS.findIndex((ends) => ends.includes(a) && ends.includes(b) && a !== b)),
);

function isLinked(links: number, a: number, b: number): boolean {
  return LINK_BETWEEN[a][b] >= 0 && has(links, LINK_BETWEEN[a][b]);
}

/** An element is trusted if, in some tile, a working arbiter hears it in a majority of the three others. Sets are bit masks. */
export function trustedElements(elements: number, arbiters: number, links: number): number {
  let trusted = 0;
  for (const tile of TILES) {
    tile.forEach((arbiter, corner) => {
      if (!has(arbiters, arbiter)) return;
      const [left, opposite, right] = [1, 2, 3].map((step) => tile[(corner + step) % 4]);
      const beside = [left, right].filter((voter) => isLinked(links, arbiter, voter));
      const heard = beside.some((voter) => isLinked(links, voter, opposite))
        ? [...beside, opposite]
        : beside;
      const agreeing = heard.filter((voter) => has(elements, voter));
      if (agreeing.length >= 2) for (const voter of agreeing) trusted |= 1 << voter;
    });
  }
  return trusted;
}

/** The most operations that fit as a binary tree, in which operation i feeds operation (i − 1) / 2. */
export function largestFlow(trusted: number, links: number): number {
  const most = Math.min(MAX_FLOW_SIZE, ELEMENTS.filter((at) => has(trusted, at)).length);
  const placed: number[] = [];
  const passing = ELEMENTS.map(() => 0);
  let largest = 0;
  const settleAt = (element: number): void => {
    if (!has(trusted, element) || placed.includes(element)) return;
    largest = Math.max(largest, placed.push(element));
    const consumer = placed[(placed.length - 1) >> 1];
    routeOn(consumer, 1 << consumer);
    placed.pop();
  };
  const routeOn = (from: number, visited: number): void => {
    for (const next of ELEMENTS) {
      if (largest === most) return;
      if (has(visited, next) || !isLinked(links, from, next)) continue;
      settleAt(next);
      if (passing[next] === CHANNELS) continue;
      passing[next]++;
      routeOn(next, visited | (1 << next));
      passing[next]--;
    }
  };
  for (const root of ELEMENTS) if (largest < most) settleAt(root);
  return largest;
}

/** Fixed, so that a chip keeps its defects from one release to the next. */
const REGION_HASH_NUMBER = 100;

/** The largest flow that each region of a unit can hold, on one simulated chip. */
export function regionsOfChip(
  failures: RegionFailures,
  seed: number,
  chip: number,
  unit: number,
  regions: number,
): number[] {
  return range(0, regions).map((region) => {
    const drawn = draw(chipKey(seed, chip), mix(mix(REGION_HASH_NUMBER, unit), region));
    return failures.filter((rate) => drawn >= drawLimit({ rate }, 1)).length;
  });
}

/** By flow: its region. The largest flow chooses first, and takes the poorest region that holds it. */
export function matchFlows(
  sizes: readonly number[],
  holds: readonly number[],
): number[] | undefined {
  const free = [...holds.keys()].sort((a, b) => holds[a] - holds[b]);
  const regionOf: number[] = [];
  for (const flow of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const at = free.findIndex((region) => holds[region] >= sizes[flow]);
    if (at < 0) return undefined;
    [regionOf[flow]] = free.splice(at, 1);
  }
  return regionOf;
}
