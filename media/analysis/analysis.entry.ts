/** The page of an analysis: its options, then its figures and tables as they fill in. */
import { figuresToSvg } from "../../server/src/picture/figures-svg";
import { termsOfTables } from "../../server/src/picture/plots/terms";
import type { AnalysisPanelState, FromAnalysisPanel } from "../../server/src/protocol/messages";
import type { Table } from "../../server/src/protocol/presentation";
import { button, definitions, element, onThemeChange } from "../page";
import "./analysis.css";
import { Figures } from "./figures";
import { OptionForm } from "./option-form";

/** A page with more rows is slow, and nobody reads them there. */
const ROWS_SHOWN = 500;

const vscode = acquireVsCodeApi<AnalysisPanelState>();
const post = (message: FromAnalysisPanel): void => vscode.postMessage(message);

const figures = new Figures();
const status = element("p", { role: "status" });
const heading = element("p", { className: "heading" });
const below = element("div");
const exporter = button("Export SVG", "Save the plots and pictures as one SVG file", () => {
  const presentation = vscode.getState()?.presentation;
  if (presentation) post({ type: "export", svg: figuresToSvg(presentation) });
});
const tracer = button("Show in the viewer", "Draw the tester's way over the design", () =>
  post({ type: "showTraces" }),
);
const form = new OptionForm(post, [exporter, tracer]);

function tableOf({ title, columns, rows, failing }: Table): HTMLElement {
  const chips = (row: number): HTMLElement[] =>
    (failing?.at(row) ?? []).map((choice) =>
      button(String(choice.chip), `Show chip ${choice.chip} in the viewer`, () =>
        post({ type: "showChip", choice }),
      ),
    );
  const titles = [...columns, ...(failing ? ["Failing chips"] : [])];
  const lines = rows
    .slice(0, ROWS_SHOWN)
    .map((cells, row) =>
      element(
        "tr",
        {},
        ...cells.map((cell) => element("td", {}, cell)),
        failing && element("td", { className: "chips" }, ...chips(row)),
      ),
    );
  const more = rows.length - lines.length;
  return element(
    "div",
    { className: "table" },
    element(
      "table",
      {},
      title !== undefined && element("caption", {}, title),
      element("tr", {}, ...titles.map((text) => element("th", {}, text))),
      ...lines,
    ),
    more > 0 && element("p", { className: "faint" }, `and ${more} more rows, which --csv writes`),
  );
}

function render(state = vscode.getState()): void {
  if (!state?.listing) return;
  const { presentation } = state;
  form.show(state);
  status.textContent = state.status;
  status.className = state.phase;
  heading.textContent = presentation?.heading ?? "";
  figures.show(presentation);
  exporter.hidden = !presentation?.plots.length && !presentation?.pictures?.length;
  // The viewer has the design as its files describe it.
  tracer.hidden =
    !presentation?.traces ||
    state.listing.fields.some(({ key, isBuildSetting }) => isBuildSetting && key in state.options);
  below.replaceChildren(
    ...(presentation?.tables ?? []).map(tableOf),
    definitions(presentation ? termsOfTables(presentation) : []),
    ...(presentation?.notes ?? []).map((note) => element("p", {}, note)),
    ...(presentation?.text === undefined ? [] : [element("pre", {}, presentation.text)]),
  );
}

document.body.append(form.element, status, heading, figures.element, below);
window.onmessage = ({ data }: MessageEvent<AnalysisPanelState>) => render(vscode.setState(data));
onThemeChange(() => render());
render();
post({ type: "ready" });
