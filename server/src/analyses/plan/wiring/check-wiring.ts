/** What the editor and `cya check` say of a wiring file. */
import { type Diagnostic, diagnose, type Fix } from "../../../base/diagnostic";
import { Memo } from "../../../base/memo";
import type { Source } from "../../../base/source";
import { count } from "../../../base/wording";
import { WorkBudget } from "../../../engine/plan/wiring/budget";
import {
  type Correction,
  correctionOf,
  type LabelScenario,
} from "../../../engine/plan/wiring/correction";
import { strengthened } from "../../../engine/plan/wiring/strengthen";
import { edgeCount, type Labelling, type SpareWiring } from "../../../engine/plan/wiring/wiring";
import {
  parseWiring,
  sizeProblem,
  spanIn,
  spareListText,
  WIRING_RULES,
  type WiringFile,
} from "../../../formats/wiring/wiring-file";

/** Little enough to follow each keystroke. */
const QUICK_STEPS = 2e6;
const LABELS_SHOWN = 40;

export function wiringIn({ k, spares }: WiringFile): SpareWiring {
  return { nodes: k, spares };
}

export function scenarioOf({
  labels,
  scenario,
  labelling,
}: Pick<WiringFile, "labels" | "scenario"> & { readonly labelling?: Labelling }): LabelScenario {
  if (labelling) return { scenario: "A", labels, labelling };
  return { scenario: scenario === "C" ? "C" : "B", labels };
}

export function labellingText(labelling: Labelling): string {
  return labelling.slice(0, LABELS_SHOWN).join(" ") + (labelling.length > LABELS_SHOWN ? " …" : "");
}

export function defectsText({ atLeast, atMost }: Correction): string {
  return atLeast === atMost ? count(atMost, "defect") : `between ${atLeast} and ${atMost} defects`;
}

const CHECKED = new Memo<{
  file?: WiringFile;
  diagnostics: readonly Diagnostic[];
  correction?: Correction;
}>();

/** The file, and what a quick search finds that it corrects. */
export function quickCorrection(source: Source): ReturnType<typeof CHECKED.get> {
  return CHECKED.get(source, "", () => {
    const { value: file, diagnostics } = parseWiring(source);
    const correction =
      file && correctionOf(wiringIn(file), scenarioOf(file), new WorkBudget(QUICK_STEPS));
    return { file, diagnostics, correction };
  });
}

export function checkWiring(source: Source): Diagnostic[] {
  const { file, diagnostics, correction } = quickCorrection(source);
  if (file?.t === undefined || !correction || correction.atLeast >= file.t) return [...diagnostics];
  const at = { source, span: spanIn(file, "t") };
  const corrects = `With ${count(file.labels, "label")} this wiring corrects ${defectsText(correction)}`;
  if (correction.atMost >= file.t) {
    const message = `${corrects}, so ${file.t} is undecided. "cya plan wiring" searches for longer.`;
    return [...diagnostics, diagnose(WIRING_RULES["wiring-undecided"], at, message)];
  }
  const { counterexample, atLeast, atMost } = correction;
  const cause = counterexample
    ? `If the nodes are labelled ${labellingText(counterexample)}, no labelling of the spares gives each ${count(atMost + 1, "like-labelled neighbour")}.`
    : `No labelling of the spares gives each node ${count(atMost + 1, "neighbour")} of every label.`;
  const fixes = [
    ...edgeFixes(file, file.t),
    { ...at, title: `Lower "t" to ${atLeast}`, newText: String(atLeast) },
  ];
  return [
    ...diagnostics,
    diagnose(WIRING_RULES["wiring-falls-short"], at, `${corrects}, not ${file.t}. ${cause}`, {
      fixes,
    }),
  ];
}

function edgeFixes(file: WiringFile, defects: number): Fix[] {
  const weak = wiringIn(file);
  const strong = strengthened(weak, scenarioOf(file), defects, new WorkBudget(QUICK_STEPS));
  if (!strong || sizeProblem(strong.nodes, strong.spares.length, edgeCount(strong))) return [];
  const spares = strong.spares.length - weak.spares.length;
  const added = `${spares > 0 ? `${count(spares, "spare")} and ` : ""}${count(edgeCount(strong) - edgeCount(weak), "edge")}`;
  const { source } = file;
  return [
    {
      title: `Add ${added}, to correct ${count(defects, "defect")}`,
      source,
      span: spanIn(file, "spares"),
      newText: spareListText(strong.spares, source.text.includes("\r\n") ? "\r\n" : "\n"),
    },
  ];
}
