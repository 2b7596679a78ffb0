/**
 * Section 6.1 of the dissertation: bisection for the shortest period at which a chip still loads.
 *
 * That period is set by the one test that no path can pass, and leaves all the others lax. So a few
 * shorter periods are tried as well, at which a connection that is late on every path keeps its
 * fastest. Of all these loads, the one that really runs fastest is kept.
 */
import { range, sum } from "../../../base/arrays";
import { connectionsOfNet, fanoutOf } from "../../cad/connections";
import { NEVER } from "../../chip/chip-delays";
import type { NetId } from "../../netlist/netlist";
import type { Loader } from "../loader";
import { DelayTester } from "./delay-tester";
import { TestBench } from "./test-bench";
import { FASTEST, type NominalTiming, RESOLUTION, SLOWEST } from "./timed-tests";
import { baseMapping, type Mapping, type VariedDesign } from "./varied-design";

export interface FastestLoad {
  /** Set as for the best load, or to the slowest period if none passed. */
  readonly tester: DelayTester;
  readonly mapping?: Mapping;
  /** Its real critical path; `NEVER` if the chip works at no speed. */
  readonly period: number;
  /** Over all the loads. */
  readonly pathsTested: number;
}

/** The further periods, as shares of the way from the nominal one to the fastest so far. */
const SETTLING_STEPS = [1.5, 1, 0.5, 0];

export function fastestLoad(
  loader: Loader,
  design: VariedDesign,
  nominal: NominalTiming,
  use: number,
): FastestLoad {
  const { bitstream } = design;
  const tester = new DelayTester(new TestBench(design, nominal));
  const base = baseMapping(bitstream, design.logic);
  const { needs, tests } = baseNeeds(tester, design, base);
  let best: { mapping?: Mapping; period: number; scale: number; settles: boolean } = {
    period: NEVER,
    scale: SLOWEST,
    settles: false,
  };
  let pathsTested = 0;

  /** Returns the scale down to which the load would be the very same, or nothing if it fails. */
  const attempt = (scale: number, settles: boolean): number | undefined => {
    tester.bench.reset();
    tester.aimAt(scale, settles);
    // Only the nets that miss this period on their base paths need to be simulated.
    const late = range(0, needs.length).filter((net) => needs[net] > scale);
    const { failure, evictions } = loader.load(tester, use, late);
    pathsTested += late.reduce((others, net) => others - tests[net], sum(tests)) + tester.testsRun;
    if (failure) return undefined;
    const mapping = loadedOver(base, loader, [...late, ...evictions.map(({ net }) => net)], design);
    const period = design.period(mapping);
    if (period < best.period) best = { mapping, period, scale, settles };
    return needs.reduce(
      (needed, need) => (need > scale ? needed : Math.max(needed, need)),
      tester.needed,
    );
  };

  let [failing, passing] = [FASTEST, attempt(SLOWEST, false)];
  if (passing !== undefined) {
    while (passing > failing * RESOLUTION) {
      const scale: number = Math.sqrt(failing * passing);
      const needed = attempt(scale, false);
      if (needed === undefined) failing = scale;
      else passing = Math.min(scale, needed);
    }
    const lost = best.period / nominal.criticalPath - 1;
    // A chip that has lost nothing shows what the stored paths alone can gain, as Appendix A.1 asks.
    const scales = lost > 1e-6 ? SETTLING_STEPS.map((share) => 1 + share * lost) : [FASTEST];
    for (const scale of scales) attempt(scale, true);
  }
  tester.bench.reset();
  tester.aimAt(best.scale, best.settles);
  return { tester, mapping: best.mapping, period: best.period, pathsTested };
}

/** By net: the least scale at which all its base paths pass, or `Infinity`, and how many tests they take. */
function baseNeeds(
  tester: DelayTester,
  { bitstream }: VariedDesign,
  base: Mapping,
): Record<"needs" | "tests", Float64Array> {
  const { driver } = bitstream.connections;
  const tests = new Float64Array(driver.length);
  const needs = Float64Array.from(driver, (_, net) => {
    tester.aimAt(Infinity, false);
    const faults =
      fanoutOf(bitstream.connections, net) > 0
        ? connectionsOfNet(bitstream.connections, net).map((at) =>
            tester.testPath(at, base.paths[at], 0),
          )
        : [tester.testLut(base.lutPins[net], net)];
    tests[net] = tester.testsRun;
    return faults.some(Boolean) ? Infinity : tester.needed;
  });
  return { needs, tests };
}

function loadedOver(
  base: Mapping,
  { configuration }: Loader,
  nets: readonly NetId[],
  { bitstream }: VariedDesign,
): Mapping {
  const { first } = bitstream.connections;
  const mapping = { paths: [...base.paths], lutPins: base.lutPins.slice() };
  for (const net of nets) {
    mapping.lutPins[net] = configuration.localLut[net];
    for (let connection = first[net]; connection < first[net + 1]; connection++)
      mapping.paths[connection] = configuration.pathOf(connection);
  }
  return mapping;
}
