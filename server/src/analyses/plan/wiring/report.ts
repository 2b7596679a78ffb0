/** All that is found out about one wiring. */
import { range } from "../../../base/arrays";
import type { Progress } from "../../../base/progress";
import { clopperPearson, type Interval } from "../../../base/statistics";
import type { WorkBudget } from "../../../engine/plan/wiring/budget";
import { correctionOf, type LabelScenario } from "../../../engine/plan/wiring/correction";
import { edgeLimit } from "../../../engine/plan/wiring/edge-limits";
import { spareLabelsFor, WiringChips } from "../../../engine/plan/wiring/random-defects";
import { subsetBound } from "../../../engine/plan/wiring/subset-limits";
import {
  edgeCount,
  type Labelling,
  likeLabelled,
  type SpareWiring,
  sparesByNode,
} from "../../../engine/plan/wiring/wiring";

export interface WiringYield extends Interval {
  readonly rate: number;
  readonly chips: number;
  readonly yield: number;
}

/** Labels for all, and a node that is lost if it and these spares fail. */
export interface WeakSpot {
  readonly nodeLabels: Labelling;
  readonly spareLabels: Labelling;
  readonly node: number;
  readonly spares: readonly number[];
}

export interface WiringReport {
  readonly k: number;
  readonly m: number;
  readonly edges: number;
  readonly labels: number;
  readonly scenario: LabelScenario["scenario"];
  /** Both are proven, and they are equal once it is decided. */
  readonly corrects: number;
  readonly correctsAtMost: number;
  readonly decided: boolean;
  readonly t: number | null;
  /** Null without a target, or if the bounds leave it open. */
  readonly met: boolean | null;
  readonly counterexample: Labelling | null;
  readonly weakSpot: WeakSpot;
  readonly epsilon: number;
  readonly rho: number;
  /** Of any wiring with this ρ that corrects as much. */
  readonly leastEpsilon: number;
  readonly isLimitExact: boolean;
  readonly gap: number;
  /** With two labels: the most that any wiring with spares of these sizes corrects. */
  readonly sizeBound: number | null;
  readonly yields: readonly WiringYield[];
  readonly spares: SpareWiring["spares"];
}

const STEPS_TO_LABEL = 2e7;

/** In scenario C the spares are labelled first, and each node then takes the label that it is served worst in. */
function weakSpotOf(
  wiring: SpareWiring,
  question: LabelScenario,
  corrects: number,
  counterexample?: Labelling,
): WeakSpot {
  const spareLabels = spareLabelsFor(
    wiring,
    question,
    counterexample ?? [],
    corrects,
    STEPS_TO_LABEL,
  );
  const leastAt = (values: readonly number[]): number => values.indexOf(Math.min(...values));
  const nodeLabels =
    counterexample ??
    sparesByNode(wiring).map((spares) =>
      leastAt(
        range(0, question.labels).map(
          (label) => spares.filter((spare) => spareLabels[spare] === label).length,
        ),
      ),
    );
  const standIns = likeLabelled(wiring, nodeLabels, spareLabels);
  const node = leastAt(standIns.map(({ length }) => length));
  return { nodeLabels, spareLabels, node, spares: standIns[node] };
}

export function wiringReport(
  wiring: SpareWiring,
  question: LabelScenario,
  t: number | undefined,
  budget: WorkBudget,
): WiringReport {
  const { atLeast, atMost, counterexample } = correctionOf(wiring, question, budget);
  const { nodes: k, spares } = wiring;
  const edges = edgeCount(wiring);
  const [epsilon, rho] = [edges / k, spares.length / k];
  const limit = edgeLimit(question, atLeast, rho);
  const hasSizeBound = question.labels === 2 && question.scenario !== "A";
  return {
    ...{ k, m: spares.length, edges, labels: question.labels, scenario: question.scenario },
    corrects: atLeast,
    correctsAtMost: atMost,
    decided: atLeast === atMost,
    t: t ?? null,
    met: t === undefined || (atLeast < t && t <= atMost) ? null : atLeast >= t,
    counterexample: counterexample ?? null,
    weakSpot: weakSpotOf(wiring, question, atLeast, counterexample),
    ...{ epsilon, rho, leastEpsilon: limit.epsilon, isLimitExact: limit.isExact },
    gap: Math.max(0, epsilon - limit.epsilon),
    sizeBound: hasSizeBound
      ? subsetBound(
          k,
          spares.map(({ length }) => length),
        )
      : null,
    yields: [],
    spares,
  };
}

export function wiringYields(
  simulated: WiringChips,
  rates: readonly number[],
  chips: number,
  progress: Progress,
): WiringYield[] {
  const working = rates.map(() => 0);
  for (let chip = 0; chip < chips; chip++) {
    progress(chip / chips);
    simulated.works(chip, rates).forEach((works, at) => (working[at] += Number(works)));
  }
  return rates.map((rate, at) => ({
    rate,
    chips,
    yield: working[at] / chips,
    ...clopperPearson(working[at], chips),
  }));
}
