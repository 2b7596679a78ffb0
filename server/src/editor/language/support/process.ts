import { getLocation } from "jsonc-parser";
import { PROCESS_SHAPE } from "../../../formats/process/process";
import { PHYSICAL_TEMPLATES, templateName } from "../../../formats/process/template-names";
import { shapedJsonSupport } from "./json-shape";
import type { LanguageSupport } from "./support";

const SHAPED = shapedJsonSupport(PROCESS_SHAPE);

export const PROCESS: LanguageSupport = {
  ...SHAPED,

  /** The shape takes any text as a template's name, since there is no end of cosines. */
  complete(source, offset) {
    const found = SHAPED.complete(source, offset);
    const location = getLocation(source.text, offset);
    if (
      !found ||
      location.isAtPropertyKey ||
      !location.matches(["variation", "templates", "*", "name"])
    )
      return found;
    const names = [...PHYSICAL_TEMPLATES.map(templateName), "cos(1,0)"];
    return {
      span: found.span,
      suggestions: names.map((name) => ({ label: JSON.stringify(name), kind: "value" })),
    };
  },
};
