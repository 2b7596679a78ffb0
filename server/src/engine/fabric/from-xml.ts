/** The architecture model of an XML file in the dialect of VPR 5 or of VTR. See docs/architectures.md. */
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { type ArchDocument, parseArchXml } from "../../formats/arch-xml/parse";
import type { BitstreamFormat } from "../../formats/bitstream/document";
import { Findings } from "../../formats/findings";
import { technologyProblem } from "../device/process";
import type { Architecture } from "./architecture";
import { withDerivedDelays } from "./derived-delays";
import { requireDevice } from "./xml/devices";
import { Departures } from "./xml/reading";
import { readRouting } from "./xml/routing";
import { readTechnology } from "./xml/technology";
import { noteMarked } from "./xml/unbuilt";
import { readVpr5Logic } from "./xml/vpr5-logic";
import { readVtrLogic } from "./xml/vtr-logic";

export interface ArchitectureOptions {
  /** The name of the layout to build. */
  readonly device?: string;
  /** The format of the bitstream that holds the text. It must open whatever rules came after it. */
  readonly storedIn?: BitstreamFormat;
}

export function architectureFromXml(
  source: Source,
  { device, storedIn }: ArchitectureOptions,
): Checked<Architecture> {
  const findings = new Findings(source);
  const document = parseArchXml(findings, storedIn !== undefined);
  if (document && !findings.hasErrors) requireDevice(document.root, device, findings);
  return findings.checked(
    document && !findings.hasErrors
      ? readModel(document, { device, storedIn }, findings)
      : undefined,
  );
}

/** Of a document without errors, and one of its devices. */
export function readModel(
  document: ArchDocument,
  { device, storedIn }: ArchitectureOptions,
  findings: Findings,
): Architecture | undefined {
  const { root, dialect } = document;
  const departures = new Departures(findings);
  const routing = readRouting(root, departures);
  const logic =
    dialect.name === "VTR"
      ? readVtrLogic(document, device, departures)
      : readVpr5Logic(root, departures);
  if (!logic) return undefined;
  noteMarked(document, departures);
  if (dialect.name === "VTR" && storedIn !== 1) return { ...logic, routing, format: 2 };
  const tech = root.find("device", "tech");
  if (!tech) return { ...logic, routing };
  const technology = readTechnology(root, routing);
  const problem = technologyProblem(technology);
  if (problem) return departures.unsupported(tech.name, problem);
  return withDerivedDelays({ ...logic, routing }, technology);
}
