/** The page of a study: its plots and its table. */
import { plotToSvg } from "../../server/src/picture/plot";
import type { FromPlots, StudyView, ToPlots } from "../../server/src/protocol/messages";
import { button, element, onThemeChange, themePalette } from "../page";
import "./plots.css";

const vscode = acquireVsCodeApi<StudyView>();
const post = (message: FromPlots): void => vscode.postMessage(message);

function render(view = vscode.getState()): void {
  if (!view) return;
  const { status, plots, table, failing } = view;
  const pictures = plots.map(
    (plot) =>
      new DOMParser().parseFromString(plotToSvg(plot, themePalette()), "image/svg+xml")
        .documentElement,
  );
  const [header = [], ...rows] = table;
  const chips = (row: number): HTMLElement[] =>
    (failing.at(row) ?? []).map((choice) =>
      button(String(choice.chip), `Show chip ${choice.chip} in the viewer`, () =>
        post({ type: "showChip", choice }),
      ),
    );
  document.body.replaceChildren(
    element("p", { role: "status" }, status),
    element("div", { className: "plots" }, ...pictures),
    element(
      "table",
      {},
      element(
        "tr",
        {},
        ...[...header, ...(failing.length > 0 ? ["Failing chips"] : [])].map((title) =>
          element("th", {}, title),
        ),
      ),
      ...rows.map((cells, row) =>
        element(
          "tr",
          {},
          ...cells.map((cell) => element("td", {}, cell)),
          element("td", {}, ...chips(row)),
        ),
      ),
    ),
  );
}

window.onmessage = ({ data: { view } }: MessageEvent<ToPlots>) => render(vscode.setState(view));
onThemeChange(() => render());
render();
post({ type: "ready" });
