/** The diagram of the `pb_type` that the cursor is in. */
import { valueOrThrow } from "../../../base/diagnostic";
import type { Source } from "../../../base/source";
import { isXml } from "../../../engine/fabric/read-architecture";
import { readBlockType } from "../../../engine/fabric/xml/block-types";
import { parseArchXml } from "../../../formats/arch-xml/parse";
import { Findings } from "../../../formats/findings";
import type { BlockDiagram } from "../../../protocol/block-diagram";
import { typeDiagram } from "../../../runtime/reports/type-diagram";
import { elementAt } from "../support/arch-xml";
import { perSource } from "../support/support";

const checkedDocument = perSource((source) => {
  const findings = new Findings(source);
  return findings.checked(parseArchXml(findings));
});

/** In a mode it shows that mode, and in a primitive the block around it. It throws while the text has errors. */
export function blockAtCursor(source: Source, offset: number): BlockDiagram | null {
  if (!isXml(source)) return null;
  const element = elementAt(valueOrThrow(checkedDocument(source)).root, offset);
  const nearest = element.closest("pb_type", "mode");
  const primitive = nearest?.value("blif_model") && nearest.parent?.closest("pb_type") && nearest;
  const scope = primitive ? primitive.parent : nearest;
  const block = scope?.closest("pb_type");
  if (!scope || !block) return null;
  const type = readBlockType(block);
  const modes = type.modes.filter(({ name }) => scope !== block && name === scope.text("name"));
  const marked = (primitive ?? element.closest("complete", "mux"))?.text("name");
  return typeDiagram(modes.length > 0 ? { ...type, modes } : type, marked);
}
