import type { Source } from "../../base/source";
import { isXml } from "../../engine/fabric/read-architecture";
import type { FileKind } from "../../formats/file-kinds";
import { ARCH } from "./support/arch";
import { ARCH_XML } from "./support/arch-xml";
import { BITSTREAM } from "./support/bitstream";
import { BLIF } from "./support/blif";
import { CACHE } from "./support/cache";
import { DEFECTS } from "./support/defects";
import { DELAYS } from "./support/delays";
import { FAULTS } from "./support/faults";
import { KERNEL } from "./support/kernel";
import { NANO_DEFECTS, NANO_GRID } from "./support/nano-grid";
import { NANO_PROJECT } from "./support/nano-project";
import { PROCESS } from "./support/process";
import { PROJECT } from "./support/project";
import { SDC } from "./support/sdc";
import type { LanguageSupport } from "./support/support";
import { VPR } from "./support/vpr";
import { WIRING } from "./support/wiring";

/** One version of a file. Parses are cached on its source, so every feature shares them. */
export interface Document {
  readonly source: Source;
  readonly kind: FileKind;
}

/** A kind without features of its own still gets its diagnostics. */
const SUPPORT: Partial<Record<FileKind, LanguageSupport>> = {
  netlist: BLIF,
  constraints: SDC,
  project: PROJECT,
  bitstream: BITSTREAM,
  packedBitstream: BITSTREAM,
  architecture: ARCH,
  defects: DEFECTS,
  delays: DELAYS,
  cache: CACHE,
  faults: FAULTS,
  process: PROCESS,
  wiring: WIRING,
  vprPacking: VPR,
  vprPlacement: VPR,
  vprRouting: VPR,
  nanoProject: NANO_PROJECT,
  kernel: KERNEL,
  nanoGrid: NANO_GRID,
  nanoDefects: NANO_DEFECTS,
};

export function supportOf({ source, kind }: Document): LanguageSupport {
  return kind === "architecture" && isXml(source) ? ARCH_XML : (SUPPORT[kind] ?? {});
}
