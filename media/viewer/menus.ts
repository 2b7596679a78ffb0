/** The toolbar's menus, and the fields with which to try other chips and other sizes of a fabric. */
import { KNOWN_DEFECT_KINDS } from "../../server/src/formats/resource-name";
import { ORIENTATION_TITLES } from "../../server/src/protocol/orientations";
import type { ChipChoice, PreviewSize, SceneFabric } from "../../server/src/protocol/scene";
import { button, definitions, element } from "../page";

export function menu(title: string, ...contents: HTMLElement[]): HTMLDetailsElement {
  const details = element(
    "details",
    { className: "menu" },
    element("summary", {}, title),
    element("div", {}, ...contents),
  );
  document.addEventListener(
    "pointerdown",
    ({ target }) => (details.open &&= details.contains(target as Node)),
    true,
  );
  details.onkeydown = (event) => {
    if (event.key !== "Escape" || !details.open) return;
    event.stopPropagation();
    details.open = false;
    details.querySelector("summary")?.focus();
  };
  return details;
}

export function labelled(text: string, input: HTMLInputElement | HTMLSelectElement): HTMLElement {
  return element("label", {}, ...(input.type === "checkbox" ? [input, text] : [text, input]));
}

const numberField = (properties: Partial<HTMLInputElement>): HTMLInputElement =>
  element("input", { type: "number", ...properties });
const numberIn = ({ value }: HTMLInputElement): number | undefined =>
  value === "" ? undefined : Number(value);

/** The conditions of a simulated chip. What is left empty is as the project has it. */
export class ChipFields {
  private readonly rate = numberField({
    min: "0",
    max: "1",
    step: "any",
    placeholder: "project's",
  });
  private readonly use = numberField({ min: "0", placeholder: "all" });
  private readonly kinds = KNOWN_DEFECT_KINDS.map((value) =>
    element("input", { type: "checkbox", value }),
  );
  private readonly orientation = element(
    "select",
    { ariaLabel: "Orientation" },
    ...Object.entries({ "": "project's", best: "fastest", ...ORIENTATION_TITLES }).map(
      ([value, title]) => element("option", { value }, title),
    ),
  );
  private readonly next = button("Next failing", "Load the next chip that fails", () =>
    this.onNextFailing(),
  );
  readonly element = menu(
    "Chips",
    labelled("Defect rate", this.rate),
    labelled("Alternatives to try", this.use),
    labelled("Orientation", this.orientation),
    element("p", { className: "faint" }, "Kinds of defect. With none ticked, the project's."),
    element("div", { className: "kinds" }, ...this.kinds.map((box) => labelled(box.value, box))),
    this.next,
  );

  /** Each change tells of its own field alone, since the others may not be answered yet. */
  constructor(
    onChange: (change: ChipChoice) => void,
    private readonly onNextFailing: () => void,
  ) {
    const { rate, use, kinds, orientation } = this;
    rate.onchange = () =>
      rate.reportValidity() &&
      onChange({ rate: numberIn(rate), density: undefined, defectsUri: undefined });
    use.onchange = () => use.reportValidity() && onChange({ use: numberIn(use) });
    orientation.onchange = () =>
      onChange({ orientation: (orientation.value || undefined) as ChipChoice["orientation"] });
    for (const box of kinds)
      box.onchange = () => {
        const ticked = kinds.filter(({ checked }) => checked).map(({ value }) => value);
        onChange({ kinds: ticked.length > 0 ? ticked : undefined, defectsUri: undefined });
      };
  }

  show({ rate, use, kinds = [], orientation }: ChipChoice = {}): void {
    for (const [field, value] of [
      [this.rate, rate],
      [this.use, use],
    ] as const)
      if (field !== document.activeElement) field.value = String(value ?? "");
    this.orientation.value = orientation ?? "";
    for (const box of this.kinds) box.checked = kinds.includes(box.value);
  }
}

/** The size of an architecture's preview. */
export class SizeFields {
  private readonly fields = {
    tracks: numberField({ min: "2" }),
    columns: numberField({ min: "1" }),
    rows: numberField({ min: "1" }),
  };
  readonly element = element(
    "div",
    { className: "group" },
    labelled("Tracks", this.fields.tracks),
    labelled("Columns", this.fields.columns),
    labelled("Rows", this.fields.rows),
  );

  constructor(size: PreviewSize, onChange: (size: PreviewSize) => void) {
    const { tracks, columns, rows } = this.fields;
    for (const [key, field] of Object.entries(this.fields)) {
      field.value = String(size[key as keyof PreviewSize] ?? "");
      field.onchange = () =>
        onChange({ tracks: numberIn(tracks), columns: numberIn(columns), rows: numberIn(rows) });
    }
  }

  show({ baseTracks, width, height }: SceneFabric): void {
    const { tracks, columns, rows } = this.fields;
    [tracks.placeholder, columns.placeholder, rows.placeholder] = [baseTracks, width, height].map(
      String,
    );
  }
}

const KEY_HELP = {
  "Arrows, +, −, F": "Pan, zoom, fit",
  "/": "Search",
  Enter: "Pick what is in the middle",
  Escape: "Close a block, or clear the selection",
  "I, double-click": "Look inside a block",
  C: "The critical path",
  "[ ]": "Step through alternatives",
  ", . Space": "Step through a load, or play it",
  "B, Alt+click": "Break or mend a resource",
  "Shift+click": "Add a net to the selection",
};

export function keysMenu(): HTMLElement {
  return menu("Keys", definitions(Object.entries(KEY_HELP)));
}
