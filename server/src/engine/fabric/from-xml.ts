/** The architecture model of an XML file in the dialect of VPR 5 or of VTR. See docs/architectures.md. */
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { type ArchDocument, parseArchXml } from "../../formats/arch-xml/parse";
import { Findings } from "../../formats/findings";
import { technologyProblem } from "../device/process";
import type { Architecture } from "./architecture";
import { withDerivedDelays } from "./derived-delays";
import { Departures } from "./xml/reading";
import { readRouting } from "./xml/routing";
import { readTechnology } from "./xml/technology";
import { readVpr5Logic } from "./xml/vpr5-logic";
import { readVtrLogic } from "./xml/vtr-logic";

export function architectureFromXml(source: Source): Checked<Architecture> {
  const findings = new Findings(source);
  const document = parseArchXml(findings);
  return findings.checked(
    document && !findings.hasErrors ? readModel(document, new Departures(findings)) : undefined,
  );
}

function readModel(document: ArchDocument, departures: Departures): Architecture | undefined {
  const { root, dialect } = document;
  const routing = readRouting(root, departures);
  const logic =
    dialect.name === "VTR" ? readVtrLogic(document, departures) : readVpr5Logic(root, departures);
  const tech = root.find("device", "tech");
  if (!logic || !tech) return logic && { ...logic, routing };
  const technology = readTechnology(root, routing);
  const problem = technologyProblem(technology);
  if (problem) return departures.unsupported(tech.name, problem);
  return withDerivedDelays({ ...logic, routing }, technology);
}
