/** Wirings by name, as `--design` takes them: `2xhamming+subset:4:2/repetition:10`. */
import { range, sum } from "../../../base/arrays";
import { UsageError } from "../../../base/diagnostic";
import type { WorkBudget } from "../../../engine/plan/wiring/budget";
import {
  complete,
  merged,
  repetition,
  sideBySide,
  subsets,
  trimmedComplete,
} from "../../../engine/plan/wiring/constructions";
import { leastEdges } from "../../../engine/plan/wiring/least-edges";
import { edgeCount, type SpareWiring } from "../../../engine/plan/wiring/wiring";
import { closestTo, quoted } from "../../../formats/suggest";
import { sizeProblem } from "../../../formats/wiring/wiring-file";

/** What a construction is made for. */
export interface WiringPurpose {
  readonly labels: number;
  readonly defects: number;
  readonly budget: WorkBudget;
}

function requireSize(nodes: number, spares: number, edges: number): void {
  const problem = sizeProblem(nodes, spares, edges);
  if (problem) throw new UsageError(problem);
}

function choose(n: number, k: number): number {
  return range(0, Math.min(k, n - k)).reduce((ways, at) => (ways * (n - at)) / (at + 1), 1);
}

type Construction = (numbers: readonly number[], purpose: WiringPurpose) => SpareWiring;

/** By their form, in which a bracketed number may be left out. */
const CONSTRUCTIONS: Record<string, Construction> = {
  hamming: () => trimmedComplete(3),
  "subset:K:S": ([nodes, size]) => {
    if (size > nodes) throw new UsageError(`There is no set of ${size} among ${nodes} nodes.`);
    const spares = Math.round(choose(nodes, size));
    requireSize(nodes, spares, spares * size);
    return subsets(nodes, size);
  },
  "repetition:K[:EACH]": ([nodes, given], { defects }) => {
    const each = given ?? defects;
    requireSize(nodes, nodes * each, nodes * each);
    return repetition(nodes, each);
  },
  "complete:K[:M]": ([nodes, given], { labels, defects }) => {
    const spares = given ?? labels * defects;
    requireSize(nodes, spares, nodes * spares);
    return complete(nodes, spares);
  },
  "trimmed:K": ([nodes]) => {
    if (nodes < 2) throw new UsageError("A trimmed wiring has at least 2 nodes.");
    requireSize(nodes, 2 * nodes - 2, nodes * (2 * nodes - 3));
    return trimmedComplete(nodes);
  },
  "least:K:M": ([nodes, spares], { labels, defects, budget }) => {
    requireSize(nodes, spares, nodes * spares);
    const found = leastEdges({ nodes, spares, labels, defects }, budget);
    if (found) return found;
    throw new UsageError(
      found === null
        ? `No wiring of ${spares} spares corrects ${defects} with ${labels} labels. It takes ${Math.min(nodes, labels) * defects}.`
        : `The least wiring of ${nodes} nodes and ${spares} spares is undecided: the search ran out of its budget.`,
    );
  },
};

const WIRING_FORMS = Object.keys(CONSTRUCTIONS);
const nameOf = (form: string): string => form.split(":")[0];

function oneWiring(text: string, purpose: WiringPurpose): SpareWiring {
  const [, copies = "1", term] =
    /^(?:([1-9]\d{0,3})x)?([^]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const [name, ...numbers] = term.split(":");
  const form = WIRING_FORMS.find((known) => nameOf(known) === name);
  if (!form) {
    const meant = closestTo(name, WIRING_FORMS.map(nameOf));
    const hint = meant ? `Did you mean "${meant}"?` : `There are ${WIRING_FORMS.join(", ")}.`;
    throw new UsageError(`Unknown design ${quoted(name)}. ${hint}`);
  }
  const [fewest, most] = [form.split("[")[0], form].map((part) => part.split(":").length - 1);
  if (
    numbers.length < fewest ||
    numbers.length > most ||
    !numbers.every((n) => /^[1-9]\d{0,3}$/.test(n))
  )
    throw new UsageError(
      `Expected ${form}${most > 0 ? ", with whole numbers from 1 to 9999" : ""}, not ${quoted(term)}.`,
    );
  return copied(CONSTRUCTIONS[form](numbers.map(Number), purpose), Number(copies));
}

function copied(wiring: SpareWiring, copies: number): SpareWiring {
  return beside(range(0, copies).map(() => wiring));
}

function beside(wirings: readonly SpareWiring[]): SpareWiring {
  requireSize(
    sum(wirings.map(({ nodes }) => nodes)),
    sum(wirings.map(({ spares }) => spares.length)),
    sum(wirings.map(edgeCount)),
  );
  return sideBySide(wirings);
}

/** `+` sets wirings side by side, and `/` merges them, in as many copies as give each the same nodes. */
export function namedWiring(text: string, purpose: WiringPurpose): SpareWiring {
  const layers = text
    .split("/")
    .map((layer) => beside(layer.split("+").map((term) => oneWiring(term, purpose))));
  return layers.reduce((a, b) => {
    let copies = 1;
    while ((copies * a.nodes) % b.nodes !== 0) copies++;
    const both = merged(copied(a, copies), copied(b, (copies * a.nodes) / b.nodes));
    requireSize(both.nodes, both.spares.length, edgeCount(both));
    return both;
  });
}
