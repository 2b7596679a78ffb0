/** From a design's Verilog to its netlist, through the user's Yosys. */
import { createHash } from "node:crypto";
import {
  type Checked,
  diagnose,
  type Diagnostic,
  hasErrors,
  InputError,
} from "../../../base/diagnostic";
import { type Location, positionAt, type Source, startOf } from "../../../base/source";
import type { Steps } from "../../../base/steps";
import { stemOf } from "../../../formats/file-kinds";
import type { Settings } from "../../../formats/project/settings";
import { quoted } from "../../../formats/suggest";
import { keyOf } from "../../host/cache";
import type { Files } from "../../host/files";
import type { YosysJob, YosysOutcome } from "../../host/tools";
import { findingsInLog, latchFindings, softMemoryFindings, type YosysFinding } from "./findings";
import { hardCellsOf } from "./hard-cells";
import { type MappedNetlist, mappedNetlist, UNNAMED_MARK } from "./mapped-netlist";
import { IDENTIFIER, Places } from "./places";
import { Primitives } from "./primitives";
import { VERILOG_RULES } from "./rules";
import { scriptFiles } from "./script";
import { moduleAround, type VerilogSignal } from "./signals";
import { codeOf, stage, type StagedDesign } from "./staging";
import { findYosys, runYosys } from "./yosys";

export interface SynthesisedVerilog {
  readonly blif: Source;
  readonly signals: readonly VerilogSignal[];
  /** Where the signal of a net is declared, or without one the top module. */
  locate(net?: string): Location;
}

/** What is kept in the cache. */
interface Mapped {
  readonly netlist?: MappedNetlist;
  readonly findings: readonly YosysFinding[];
}

const HOW_TO_GET_YOSYS =
  'Install it, as with "apt install yosys", "brew install yosys" or the OSS CAD Suite. If it is not on the PATH, name it in CYA_YOSYS, or in the editor\'s setting cya.yosysPath. A BLIF netlist needs no Yosys.';

export function synthesiseVerilog(
  steps: Steps,
  files: Files,
  sources: readonly Source[],
  { top, defines = [], includes = [] }: Settings,
  fabric: Source,
  lutSize: number,
): SynthesisedVerilog {
  const staged = stage(steps, files, sources, includes);
  const primitives = new Primitives(hardCellsOf(fabric));
  const script = scriptFiles(staged.roots, { lutSize, primitives, top, defines });
  const job = jobFor(files, new Map([...staged.contents, ...script]), startOf(sources[0]));
  const { cache, run = runYosys } = files.tools;
  let mapped = cache?.get<Mapped>(job.key);
  if (!mapped) {
    mapped = mappedBy(run(job), primitives);
    if (mapped.netlist) cache?.set(job.key, mapped);
  }

  const { netlist, findings } = mapped;
  const places = new Places(staged);
  const declarations = new Map<string, Location>();
  const signals = (netlist?.signals ?? []).flatMap(({ name, src, bits }): VerilogSignal[] => {
    const word = name.replace(/(\[\d+\])+$/, "").replace(/.*\./, "");
    const at = places.declaration(word, src);
    if (!at) return [];
    for (const key of [name, ...bits.flat()]) if (!declarations.has(key)) declarations.set(key, at);
    const { source, span } = at;
    return [
      {
        name,
        word,
        module: moduleAround(source, span.start),
        path: source.path,
        position: positionAt(source, span.start),
        bits,
      },
    ];
  });
  const diagnostics = places.diagnostics(findings, (name) => declarations.get(name));
  if (!netlist || hasErrors(diagnostics)) throw new InputError(diagnostics);
  const topAt = places.firstMention(netlist.top) ?? places.start;
  steps.note([...diagnostics, ...(top === undefined ? otherTops(staged, netlist.top, topAt) : [])]);
  return {
    blif: { path: `${stemOf(sources[0].path)}.blif`, text: netlist.blif },
    signals,
    locate: (net = "") => declarations.get(net.split(UNNAMED_MARK)[0]) ?? topAt,
  };
}

/** Moves what was found in the netlist to the signals that it concerns. */
export function inVerilog<T>(
  { value, diagnostics }: Checked<T>,
  { blif, locate }: SynthesisedVerilog,
): Checked<T> {
  const moved = <Found extends Location>(found: Found): Found =>
    found.source === blif
      ? { ...found, ...locate(blif.text.slice(found.span.start, found.span.end)) }
      : found;
  return {
    value,
    diagnostics: diagnostics.map((found) => ({
      ...moved(found),
      related: found.related?.map(moved),
      fixes: undefined,
    })),
  };
}

function jobFor({ tools }: Files, contents: YosysJob["contents"], at: Location): YosysJob {
  const refuse = (message: string): InputError =>
    new InputError([diagnose(VERILOG_RULES["no-yosys"], at, message)]);
  if (tools.isRestricted || process.env.CYA_RESTRICTED)
    throw refuse(
      "Verilog is not synthesised in Restricted Mode, since that runs Yosys. Trust this workspace to go on.",
    );
  const named = tools.yosys || process.env.CYA_YOSYS || "yosys";
  const found = findYosys(named);
  if (!found)
    throw refuse(
      `Verilog is synthesised by Yosys, and ${quoted(named)} was not found. ${HOW_TO_GET_YOSYS}`,
    );
  const digests = [...contents].map(([name, content]) => [
    name,
    createHash("sha256").update(content).digest("hex"),
  ]);
  return { key: keyOf("synthesis", found.identity, digests), program: found.program, contents };
}

function mappedBy({ log, results }: YosysOutcome, { hasMemories }: Primitives): Mapped {
  const findings = findingsInLog(log);
  if (!results) return { findings };
  const netlist = mappedNetlist(results.netlist);
  findings.push(
    ...(netlist?.findings ?? [
      { isError: true, message: "The design has no module with any logic." },
    ]),
    ...latchFindings(results.latches),
    ...softMemoryFindings(results.softMemories, hasMemories),
  );
  return { netlist, findings };
}

/** Yosys chooses silently among modules that nothing instantiates. */
function otherTops({ sources }: StagedDesign, top: string, at: Location): Diagnostic[] {
  const code = [...sources.values()].map(codeOf).join("\n");
  const mentions = new Map<string, number>();
  for (const [word] of code.matchAll(IDENTIFIER)) mentions.set(word, (mentions.get(word) ?? 0) + 1);
  const others = Array.from(code.matchAll(/\bmodule\s+([\w$]+)/g), ([, name]) => name).filter(
    (name) => name !== top && mentions.get(name) === 1,
  );
  const message = `${quoted(top)} is taken as the top module, though nothing instantiates ${others.slice(0, 3).map(quoted).join(", ")}${others.length > 3 ? " and others" : ""} either. Settle it with --top, or "top" in a project.`;
  return others.length > 0 ? [diagnose(VERILOG_RULES["synthesis-warning"], at, message)] : [];
}
