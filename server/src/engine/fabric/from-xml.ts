/** The architecture model of an XML file in the dialect of VPR 5 or of VTR. See docs/architectures.md. */
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { type ArchDocument, parseArchXml } from "../../formats/arch-xml/parse";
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
  /** Whether the text comes from a bitstream, which must open whatever rules came after it. */
  readonly isStored?: boolean;
}

export function architectureFromXml(
  source: Source,
  { device, isStored }: ArchitectureOptions,
): Checked<Architecture> {
  const findings = new Findings(source);
  const document = parseArchXml(findings, isStored);
  if (document && !findings.hasErrors) requireDevice(document.root, device, findings);
  return findings.checked(
    document && !findings.hasErrors ? readModel(document, device, findings) : undefined,
  );
}

/** Of a document without errors, and one of its devices. */
export function readModel(
  document: ArchDocument,
  device: string | undefined,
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
  const tech = root.find("device", "tech");
  if (!tech) return { ...logic, routing };
  const technology = readTechnology(root, routing);
  const problem = technologyProblem(technology);
  if (problem) return departures.unsupported(tech.name, problem);
  return withDerivedDelays({ ...logic, routing }, technology);
}
