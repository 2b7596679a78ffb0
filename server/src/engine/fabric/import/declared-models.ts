import type { Source } from "../../../base/source";
import { Findings } from "../../../formats/findings";
import type { XmlElement } from "../../../formats/xml/element";
import { parseXml } from "../../../formats/xml/parse";
import type { DeclaredModels } from "../../netlist/outside-models";
import { isXml } from "../read-architecture";

/** The `<models>` of an architecture. Its mistakes are for its own reader to report. */
export function modelsDeclaredBy(fabric: Source): DeclaredModels {
  const root = isXml(fabric) ? parseXml(new Findings(fabric)) : undefined;
  const nameOf = (element: XmlElement): string => element.text("name") ?? "";
  const ports = (model: XmlElement, list: string): Set<string> =>
    new Set(model.find(list)?.all("port").map(nameOf));
  return new Map(
    (root?.find("models")?.all("model") ?? []).map((model) => [
      nameOf(model),
      { inputs: ports(model, "input_ports"), outputs: ports(model, "output_ports") },
    ]),
  );
}
