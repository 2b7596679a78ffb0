import type { Source } from "../../base/source";
import { isXml } from "../../engine/fabric/read-architecture";
import type { FileKind } from "../../formats/file-kind";
import { ARCH } from "./support/arch";
import { ARCH_XML } from "./support/arch-xml";
import { BITSTREAM } from "./support/bitstream";
import { BLIF } from "./support/blif";
import { DEFECTS } from "./support/defects";
import { PROJECT } from "./support/project";
import type { LanguageSupport } from "./support/support";
import { VPR } from "./support/vpr";

/** One version of a file. Parses are cached on its source, so every feature shares them. */
export interface Document {
  readonly source: Source;
  readonly kind: FileKind;
}

export function supportOf({ source, kind }: Document): LanguageSupport {
  switch (kind) {
    case "netlist":
      return BLIF;
    case "architecture":
      return isXml(source) ? ARCH_XML : ARCH;
    case "project":
      return PROJECT;
    case "defects":
      return DEFECTS;
    case "bitstream":
    case "packedBitstream":
      return BITSTREAM;
    case "vprResult":
      return VPR;
  }
}
