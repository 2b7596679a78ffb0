/** A field for each option of an analysis. An empty one has the default of the command line. */
import type { OptionField } from "../../server/src/protocol/analyses";
import type { AnalysisPanelState, FromAnalysisPanel } from "../../server/src/protocol/messages";
import { button, definitions, element } from "../page";

/** Any more are folded away, to leave the pane to the plots. */
const FIELDS_SHOWN = 8;

export class OptionForm {
  readonly element = element("form");
  private readonly inputs = new Map<string, HTMLInputElement>();
  private readonly stop: HTMLButtonElement;

  /** The `buttons` stand beside Run. */
  constructor(
    post: (message: FromAnalysisPanel) => void,
    private readonly buttons: readonly HTMLElement[],
  ) {
    this.stop = button("Stop", "Stop, and keep what is shown", () => post({ type: "stop" }));
    this.element.onsubmit = (event) => {
      event.preventDefault();
      post({ type: "run", options: this.typed() });
    };
  }

  /** The fields are made once, so that an update does not interrupt typing. */
  show(state: AnalysisPanelState): void {
    this.stop.hidden = state.phase !== "running";
    if (!this.element.hasChildNodes()) this.addFields(state);
    for (const [key, text] of Object.entries(state.assumed ?? {})) this.assume(key, text);
  }

  private assume(key: string, text: string): void {
    const input = this.inputs.get(key);
    if (input) Object.assign(input, { placeholder: text, defaultChecked: text === "true" });
  }

  private addFields({ listing: { summary, fields }, options, uri }: AnalysisPanelState): void {
    const grid = (some: readonly OptionField[]): HTMLElement =>
      element(
        "div",
        { className: "fields" },
        ...some.map((field) => this.fieldFor(field, options[field.key])),
      );
    const folded = (title: string, contents: HTMLElement, open = false): HTMLElement | false =>
      contents.hasChildNodes() &&
      element("details", { open }, element("summary", {}, title), contents);
    const foldedGrid = (title: string, some: readonly OptionField[]): HTMLElement | false =>
      folded(
        title,
        grid(some),
        some.some(({ key }) => key in options),
      );
    const own = fields.filter(({ isBuildSetting }) => !isBuildSetting);
    const help = element(
      "div",
      {},
      uri !== undefined &&
        element("p", {}, "An empty field takes the file's value, if it has one."),
      definitions(fields.map(({ flag, help }) => [flag, help])),
    );
    this.element.append(
      element("p", { className: "faint" }, `${summary}.`),
      grid(own.slice(0, FIELDS_SHOWN)),
      element(
        "div",
        { className: "actions" },
        element("button", { type: "submit" }, "Run"),
        this.stop,
        ...this.buttons,
        foldedGrid("More options", own.slice(FIELDS_SHOWN)),
        foldedGrid(
          "Build settings",
          fields.filter(({ isBuildSetting }) => isBuildSetting),
        ),
        folded("Help", help),
      ),
    );
  }

  private fieldFor(
    { key, flag, help, defaultText = "", isSwitch }: OptionField,
    typed?: string,
  ): HTMLElement {
    const input = element("input", { type: isSwitch ? "checkbox" : "text", value: typed ?? "" });
    // A box has a value only once it is clicked, so that until then the project's holds.
    if (isSwitch) input.onchange = () => (input.value = String(input.checked));
    if (isSwitch && typed) input.checked = typed === "true";
    input.name = flag;
    this.inputs.set(key, input);
    this.assume(key, defaultText);
    return element("label", { title: `${help}.` }, element("span", {}, flag), input);
  }

  private typed(): Record<string, string> {
    const values = [...this.inputs].map(([key, { value }]) => [key, value.trim()]);
    return Object.fromEntries(values.filter(([, value]) => value !== ""));
  }
}
