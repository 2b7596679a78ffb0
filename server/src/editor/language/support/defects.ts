import { parseDefects } from "../../../formats/defects/defects";
import { Findings } from "../../../formats/findings";
import { resourceName } from "../../../formats/resource-name";
import { type LanguageSupport, perSource } from "./support";

export const defectsIn = perSource((source) => parseDefects(new Findings(source)));

export const DEFECTS: LanguageSupport = {
  occurrences: (source) =>
    defectsIn(source).map(({ resource, span }) => {
      const name = resourceName(resource);
      return { ...span, name, key: `resource ${name}`, kind: "enumMember", isDefinition: false };
    }),

  outline: (source) =>
    defectsIn(source).map(({ resource, span }) => ({
      name: resourceName(resource),
      detail: resource.kind,
      kind: "object",
      span,
      nameSpan: span,
    })),
};
