/** The architecture model of an XML file in the dialect of VPR 5 or of VTR. See docs/architectures.md. */
import type { Checked } from "../../base/diagnostic";
import type { Source } from "../../base/source";
import { type ArchDocument, parseArchXml } from "../../formats/arch-xml/parse";
import type { BitstreamFormat } from "../../formats/bitstream/document";
import { Findings } from "../../formats/findings";
import type { XmlElement } from "../../formats/xml/element";
import { technologyProblem } from "../device/process";
import type { Architecture } from "./architecture";
import { withDerivedDelays } from "./derived-delays";
import { layoutNamed, noteChoice, requireDevice } from "./xml/devices";
import { Departures } from "./xml/reading";
import { readRouting } from "./xml/routing";
import { readTechnology } from "./xml/technology";
import { noteMarked } from "./xml/unbuilt";
import { readVpr5Logic } from "./xml/vpr5-logic";
import { readVtrRing } from "./xml/vtr-ring";
import { readVtrTiling } from "./xml/vtr-tiling";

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
  const document = parseArchXml(findings, storedIn);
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
  options: ArchitectureOptions,
  findings: Findings,
): Architecture | undefined {
  const departures = new Departures(findings);
  const architecture =
    document.dialect.name === "VTR"
      ? readVtr(document, options, departures)
      : readVpr5(document.root, departures);
  if (architecture) noteMarked(document, departures);
  return architecture;
}

function readVtr(
  document: ArchDocument,
  { device, storedIn }: ArchitectureOptions,
  departures: Departures,
): Architecture | undefined {
  const layout = layoutNamed(document.root, device);
  if (layout && !noteChoice(document, layout, device !== undefined, departures)) return undefined;
  const readRing = (reporting: Departures): Architecture | undefined => {
    const logic = readVtrRing(document, layout, reporting);
    return logic && { ...logic, routing: readRouting(document.root, reporting) };
  };
  if (storedIn === 1) return readRing(departures);
  const tiled = readVtrTiling(document, layout, departures);
  return tiled && { ...tiled, inFormat1: readRing(departures.unreported()) };
}

function readVpr5(root: XmlElement, departures: Departures): Architecture | undefined {
  const routing = readRouting(root, departures);
  const box = root.get("device", "switch_block");
  if (box.text("type") === "custom")
    departures.replaced(
      box.at("type"),
      "Wilton switch boxes are built in place of the custom ones.",
    );
  const logic = readVpr5Logic(root, departures);
  if (!logic) return undefined;
  const tech = root.find("device", "tech");
  if (!tech) return { ...logic, routing };
  const technology = readTechnology(root, routing);
  const problem = technologyProblem(technology);
  if (problem) return departures.unsupported(tech.name, problem);
  return withDerivedDelays({ ...logic, routing }, technology);
}
