/** The text beside the picture: a net's paths, the inside of a damaged LUT, and the steps of a load. */
import { count } from "../../server/src/base/wording";
import { type LoadStep, loadSteps, stepColor } from "../../server/src/picture/draw-focus";
import { muxTreePicture } from "../../server/src/picture/mux-tree";
import type { Palette } from "../../server/src/picture/palette";
import type { LutView } from "../../server/src/protocol/lut-reports";
import type { NetReport } from "../../server/src/protocol/reports";
import type { ChipView } from "../../server/src/protocol/scene";
import { sinkText } from "../../server/src/protocol/sinks";
import { button, element, pictureElement } from "../page";

/** A long load lists only the steps around the current one. */
const STEPS_LISTED = 200;

const NOTHING_TO_PLAY =
  "Every base path works, so there is nothing to play. Try another chip, or a higher rate under Chips.";

const ns = (time: number): string => `${time.toFixed(3)} ns`;

function row(
  title: string,
  detail: string,
  color: string,
  isCurrent: boolean,
  onclick: () => void,
): HTMLLIElement {
  const item = element(
    "button",
    { type: "button", onclick, ariaCurrent: String(isCurrent) },
    title,
    element("span", { className: "faint" }, detail),
  );
  item.style.borderLeftColor = color;
  return element("li", {}, item);
}

export interface PathChoice {
  readonly connection: number;
  /** 0 is the base path. */
  readonly alternative: number;
}

export function netSection(
  report: NetReport,
  choice: PathChoice,
  palette: Palette,
  choose: (choice: PathChoice) => void,
): HTMLElement {
  const heading = [
    element("h2", {}, report.net),
    element(
      "p",
      { className: "faint" },
      report.connections.length === 0
        ? `Driven from ${report.driver.tile}. It needs no route: it is a clock, or no other block reads it.`
        : `Driven from ${report.driver.tile}, with ${count(report.connections.length, "connection")}.`,
    ),
  ];
  const chosen = report.connections.at(choice.connection);
  if (!chosen) return element("section", {}, ...heading);
  const options = report.connections.map(({ slackNs, ...end }, at) =>
    element(
      "option",
      { selected: at === choice.connection },
      `To ${sinkText(end)}, ${slackNs === null ? "not timed" : `slack ${ns(slackNs)}`}`,
    ),
  );
  const sinks = element(
    "select",
    {
      ariaLabel: "Connection",
      id: "connection",
      onchange: () => choose({ connection: sinks.selectedIndex, alternative: 0 }),
    },
    ...options,
  );
  const rows = [{ delayNs: chosen.delayNs, path: chosen.base }, ...chosen.alternatives].map(
    ({ delayNs, path }, alternative) =>
      row(
        `${alternative === 0 ? "Base" : `Alternative ${alternative}`}, ${ns(delayNs)}`,
        path.join(" "),
        alternative === 0 ? palette.selected : palette.alternative,
        alternative === choice.alternative,
        () => choose({ ...choice, alternative }),
      ),
  );
  return element("section", {}, ...heading, sinks, element("ol", {}, ...rows));
}

const OUTCOMES: Record<LutView["outcome"], string> = {
  "own form": "The function works here as written.",
  "other form": "The function works here in this other form.",
  rejected: "No form that was tried works here. This is the function as written.",
};

/** The damaged LUTs of the selected net, and a list by which to select that of any other. */
export function lutSections(
  luts: readonly LutView[] = [],
  selected: string | undefined,
  palette: Palette,
  select: (net: string) => void,
): HTMLElement[] {
  if (luts.length === 0) return [];
  const shown = luts.filter(({ net }) => net === selected);
  const list = element(
    "select",
    { ariaLabel: "Damaged LUT", onchange: () => select(luts[list.selectedIndex - 1].net) },
    element("option", { disabled: true, selected: shown.length === 0 }, "Look inside one…"),
    ...luts.map((lut) =>
      element("option", { selected: lut === shown[0] }, `${lut.site} ${lut.net}: ${lut.outcome}`),
    ),
  );
  const trees = shown.flatMap((lut) => [
    element("p", {}, `${lut.site} has ${lut.defects.join(", ")}. ${OUTCOMES[lut.outcome]}`),
    pictureElement(muxTreePicture(lut), palette),
  ]);
  const legend =
    "Blue multiplexers must switch, and grey ones need not. A failed one is red: ✓ if it does no harm, ✗ if it does.";
  return [
    element(
      "section",
      {},
      element("h2", {}, count(luts.length, "damaged LUT")),
      list,
      ...trees,
      shown.length > 0 && element("p", { className: "faint" }, legend),
    ),
  ];
}

export interface LoadControls {
  readonly isPlaying: boolean;
  goTo(step: number): void;
  stepBy(steps: number): void;
  togglePlay(): void;
}

export function loadSection(
  { title, defects, load }: ChipView,
  current: number | undefined,
  palette: Palette,
  controls: LoadControls,
): HTMLElement {
  const steps = loadSteps(load);
  const outcome = load.failure
    ? `It did not load, after ${count(load.repairs.length, "repair")}.`
    : `It loaded with ${count(load.repairs.length, "repair")}, and its critical path is ${ns(load.criticalPathNs ?? 0)}.`;
  const first = Math.max(
    0,
    Math.min(
      steps.length - STEPS_LISTED,
      (current ?? (load.failure ? steps.length : 0)) - STEPS_LISTED / 2,
    ),
  );
  const stepRow = (step: LoadStep, at: number): HTMLLIElement =>
    row(
      step.alternative === 0
        ? `${step.net} → ${sinkText(step)}: base path`
        : `Alternative ${step.alternative}`,
      step.reason === null ? "✓ kept" : `✗ ${step.reason}`,
      stepColor(palette, step),
      first + at === current,
      () => controls.goTo(first + at),
    );
  const buttons = [
    button("◀", "Previous step (,)", () => controls.stepBy(-1)),
    button(controls.isPlaying ? "Pause" : "Play", "Play the load (Space)", () =>
      controls.togglePlay(),
    ),
    button("▶", "Next step (.)", () => controls.stepBy(1)),
    element(
      "span",
      { className: "faint" },
      current === undefined
        ? ` ${count(steps.length, "step")}`
        : ` Step ${current + 1} of ${steps.length}`,
    ),
  ];
  return element(
    "section",
    {},
    element("h2", {}, title),
    element("p", { role: "status" }, `${count(defects.length, "defect")}. ${outcome}`),
    steps.length > 0
      ? element("div", { className: "group" }, ...buttons)
      : !load.failure && element("p", { className: "faint" }, NOTHING_TO_PLAY),
    element("ol", {}, ...steps.slice(first, first + STEPS_LISTED).map(stepRow)),
  );
}
