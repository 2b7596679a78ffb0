/** Opens the SDC file of a design, and holds it against the netlist. */
import { existsSync } from "node:fs";
import { diagnose, hasErrors, InputError } from "../../base/diagnostic";
import { type Location, type Source, startOf } from "../../base/source";
import type { Steps } from "../../base/steps";
import { constrained } from "../../engine/cad/timing/constrain";
import { applySdc } from "../../engine/cad/timing/sdc-rules";
import type { NetId, Netlist } from "../../engine/netlist/netlist";
import type { Settings } from "../../formats/project/settings";
import { SDC_RULES } from "../../formats/sdc/commands";
import { parseSdc } from "../../formats/sdc/parse";
import { keyOf } from "../host/cache";
import type { Files } from "../host/files";
import type { Imports } from "./imports";
import { hardCellsOf } from "./verilog/hard-cells";

export function openConstraints(
  steps: Steps,
  files: Files,
  { sdc, net }: Settings,
  { netlist, fabric }: { readonly netlist: Netlist; readonly fabric: Source },
  citedAt: Location | undefined,
): Source | undefined {
  if (sdc === undefined) {
    // VPR reads a file of that name unasked, and its results do not say whether it did.
    const beside = net?.replace(/\.net(\.gz)?$/i, ".sdc");
    if (net !== undefined && beside !== undefined && beside !== net && existsSync(beside)) {
      const message = `If VPR timed this design with ${beside}, name that with --sdc, or the critical path will differ from VPR's.`;
      steps.note([
        diagnose(SDC_RULES["unused-constraints"], startOf({ path: net, text: "" }), message),
      ]);
    }
    return undefined;
  }
  const file = parseSdc(steps.need(files.text(sdc, citedAt)));
  if (file.lines.length + file.diagnostics.length === 0) {
    const message = "This file has no commands, so the default constraints apply.";
    steps.note([diagnose(SDC_RULES["unused-constraints"], startOf(file.source), message)]);
    return undefined;
  }
  const { diagnostics } = hasErrors(file.diagnostics)
    ? { diagnostics: [] }
    : applySdc(file, netlist, clockNetsBeforePacking(netlist, fabric));
  const all = [...file.diagnostics, ...diagnostics];
  if (hasErrors(all)) throw new InputError(all);
  steps.note(all);
  return file.source;
}

export function constrainedImports(imports: Imports, sdc?: Source): Imports {
  const key = sdc ? keyOf(imports.key, sdc.text) : imports.key;
  return "placed" in imports
    ? { key, placed: constrained(imports.placed, sdc?.text) }
    : { key, routed: constrained(imports.routed, sdc?.text) };
}

function clockNetsBeforePacking({ latches, hardBlocks }: Netlist, fabric: Source): NetId[] {
  const cells = hardBlocks.length > 0 ? hardCellsOf(fabric) : undefined;
  const ofHardBlocks = hardBlocks.flatMap(({ model, pins }) =>
    pins.filter(
      ({ port }) => cells?.get(model)?.get(port.replace(/\[\d+\]$/, ""))?.kind === "clock",
    ),
  );
  const nets = [...latches.map(({ clock }) => clock), ...ofHardBlocks.map(({ net }) => net)];
  return [...new Set(nets)].sort((a, b) => a - b);
}
