/** A field for each option of an analysis. An empty one has the default of the command line. */
import type { OptionField } from "../../server/src/protocol/analyses";
import type { AnalysisPanelState, FromAnalysisPanel } from "../../server/src/protocol/messages";
import { button, definitions, element } from "../page";

export class OptionForm {
  readonly element = element("form");
  private readonly inputs = new Map<string, HTMLInputElement>();
  private readonly stop: HTMLButtonElement;

  constructor(post: (message: FromAnalysisPanel) => void) {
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
    for (const [key, text] of Object.entries(state.assumed ?? {}))
      this.inputs.get(key)?.setAttribute("placeholder", text);
  }

  private addFields({ listing, options, uri }: AnalysisPanelState): void {
    const whenEmpty = uri ? " An empty field takes the file's value, if it has one." : "";
    const fieldsOf = (isBuildSetting: boolean): HTMLElement =>
      element(
        "div",
        { className: "fields" },
        ...listing.fields
          .filter((field) => field.isBuildSetting === isBuildSetting)
          .map((field) => this.fieldFor(field, options[field.key])),
      );
    const design = fieldsOf(true);
    this.element.append(
      element("p", { className: "faint" }, `${listing.summary}.${whenEmpty}`),
      fieldsOf(false),
      element(
        "details",
        {},
        element("summary", {}, "What the options mean"),
        definitions(listing.fields.map(({ flag, help }) => [flag, help])),
      ),
      element(
        "div",
        { className: "actions" },
        element("button", { type: "submit" }, "Run"),
        this.stop,
        design.hasChildNodes() &&
          element("details", {}, element("summary", {}, "Build the design differently"), design),
      ),
    );
  }

  private fieldFor(
    { key, flag, help, defaultText = "", isSwitch }: OptionField,
    typed?: string,
  ): HTMLElement {
    const input = isSwitch
      ? element("input", { type: "checkbox", checked: (typed ?? defaultText) === "true" })
      : element("input", { type: "text", placeholder: defaultText, value: typed ?? "" });
    input.name = flag;
    this.inputs.set(key, input);
    return element("label", { title: `${help}.` }, element("span", {}, flag), input);
  }

  private typed(): Record<string, string> {
    const values = [...this.inputs].map(([key, { type, checked, value }]) => [
      key,
      type === "checkbox" ? String(checked) : value.trim(),
    ]);
    return Object.fromEntries(values.filter(([, value]) => value !== ""));
  }
}
