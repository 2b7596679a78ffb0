/** From BLIF text to a clean netlist, with every finding on the way. */
import { type Checked, hasErrors } from "../../base/diagnostic";
import type { Source, Span } from "../../base/source";
import { parseBlif } from "../../formats/blif/parse";
import type { Model } from "../../formats/blif/syntax";
import { Findings } from "../../formats/findings";
import { LIMITS } from "../../formats/limits";
import { quoted } from "../../formats/suggest";
import { remapAdvice } from "./advice";
import { checkHierarchy } from "./check-hierarchy";
import { checkModel } from "./check-model";
import { clean } from "./clean";
import { BUFFER, type FlatNetlist, flatten } from "./flatten";
import { type NetId, type Netlist, NO_NET } from "./netlist";
import { isLoop, lutComponents } from "./order";
import {
  blackBoxesFor,
  type DeclaredModels,
  reportUndefined,
  undefinedInstances,
} from "./outside-models";
import { NETLIST_RULES } from "./rules";
import { Library } from "./scope";
import { yosysFlipFlop } from "./yosys-cells";

/** A BLIF file as far as it could be parsed. Even a half-typed one has this. */
export interface BlifFile {
  readonly source: Source;
  readonly models: readonly Model[];
  readonly library: Library;
  readonly diagnostics: Findings["diagnostics"];
}

export interface ReadNetlist {
  readonly source: Source;
  readonly netlist: Netlist;
  /** As written, before clean-up. */
  readonly flat: FlatNetlist;
  /** By net of `flat`: the clean net that carries its signal, or `NO_NET`. */
  readonly survivor: Int32Array;
  /** By clean net: where it is driven. */
  readonly spans: readonly Span[];
}

export interface NetlistOptions {
  /** The fabric that the design is meant for. */
  readonly fabric?: { readonly name: string; readonly lutSize: number };
  readonly allowsHardBlocks?: boolean;
  /** The hard blocks of the architecture. Asked for only if the file uses some. */
  readonly declaredModels?: () => DeclaredModels;
}

const LOOP_MEMBERS_NAMED = 20;
const parsed = new WeakMap<Source, BlifFile>();

/** Parses once for each `Source`, however many features ask. */
export function blifFileOf(source: Source): BlifFile {
  const file = parsed.get(source) ?? checkedFile(source, []);
  parsed.set(source, file);
  return file;
}

function checkedFile(source: Source, blackBoxes: readonly Model[]): BlifFile {
  const findings = new Findings(source);
  const models = parseBlif(findings);
  const library = new Library([...models, ...blackBoxes]);
  for (const model of models) checkModel(findings, model, library);
  return { source, models, library, diagnostics: findings.diagnostics };
}

function withDeclaredModels(file: BlifFile, { declaredModels }: NetlistOptions): BlifFile {
  const instances = undefinedInstances(file.models, file.library);
  if (instances.length === 0 || !declaredModels) return file;
  const blackBoxes = blackBoxesFor(instances, declaredModels());
  return blackBoxes.length === 0 ? file : checkedFile(file.source, blackBoxes);
}

/** The first model that no other one instantiates. */
export function topModel({ models }: BlifFile): Model | undefined {
  const instantiated = new Set(
    models.flatMap(({ subcircuits }) => subcircuits.map(({ model }) => model.text)),
  );
  return (
    models.find(({ name, isBlackBox }) => !isBlackBox && !instantiated.has(name.text)) ??
    models.at(0)
  );
}

export function readNetlist(source: Source, options: NetlistOptions = {}): Checked<ReadNetlist> {
  const file = withDeclaredModels(blifFileOf(source), options);
  const findings = new Findings(source, file.diagnostics);
  const top = topModel(file);
  const isFlooded = hasErrors(file.diagnostics) && file.diagnostics.length >= LIMITS.diagnostics;
  if (!top || isFlooded) return findings.checked<ReadNetlist>(undefined);
  reportUndefined(findings, file.models, file.library);
  const fitsFabric = checkAgainstFabric(findings, file, options);
  const canFlatten = checkHierarchy(findings, top, file.library) && fitsFabric;
  if (!canFlatten) return findings.checked<ReadNetlist>(undefined);

  const flat = tieOffUndriven(flatten(top, file.library));
  const components = lutComponents(flat);
  reportLoops(findings, flat, components);
  if (findings.hasErrors) return findings.checked<ReadNetlist>(undefined);
  reportUnused(findings, flat);
  const { netlist, survivor } = clean(flat, components);
  const spans = new Array<Span>(netlist.netNames.length).fill(top.name);
  survivor.forEach((net, original) => {
    if (net !== NO_NET && netlist.netNames[net] === flat.netNames[original])
      spans[net] = flat.spans[original] ?? top.name;
  });
  return findings.checked({ source, netlist, flat, survivor, spans });
}

/** A net by any of the names that its signal has in the source. */
export function netNamed({ flat, survivor }: ReadNetlist, name: string): NetId {
  return survivor.at(flat.netNames.indexOf(name) >>> 0) ?? NO_NET;
}

function checkAgainstFabric(
  findings: Findings,
  { models, library }: BlifFile,
  { fabric, allowsHardBlocks, declaredModels }: NetlistOptions,
): boolean {
  const lutSize = fabric?.lutSize ?? LIMITS.lutSize;
  let remap: string | undefined;
  let declared: DeclaredModels | undefined;
  for (const { names, subcircuits } of models) {
    for (const { inputs, output } of names) {
      if (inputs.length <= lutSize) continue;
      if (
        inputs.length <= LIMITS.lutSize &&
        new Set(inputs.map(({ text }) => text)).size <= lutSize
      )
        continue;
      remap ??= remapAdvice(models, lutSize);
      const limit = fabric ? `the LUTs of ${fabric.name} have` : "no LUT has more than";
      findings.add(
        NETLIST_RULES["lut-too-wide"],
        output,
        `${quoted(output.text)} has ${inputs.length} inputs, and ${limit} ${lutSize}. ${remap}`,
      );
    }
    for (const { model } of allowsHardBlocks ? [] : subcircuits) {
      if (!library.models.get(model.text)?.isBlackBox || yosysFlipFlop(model.text)) continue;
      if ((declared ??= declaredModels?.())?.has(model.text)) continue;
      const message = `${quoted(model.text)} is a hard block, and ${fabric?.name ?? "the fabric"} has no such model. Choose a fabric that has with --arch, or map it to logic.`;
      findings.add(NETLIST_RULES["hard-block"], model, message);
    }
  }
  return remap === undefined;
}

/** The checks let through only such undriven nets as cannot matter. They read as 0. */
function tieOffUndriven(flat: FlatNetlist): FlatNetlist {
  const ties = [...flat.spans.keys()]
    .filter((net) => !flat.spans[net])
    .map((output) => ({ inputs: [], output, table: 0n }));
  return { ...flat, luts: [...flat.luts, ...ties] };
}

function reportLoops(findings: Findings, flat: FlatNetlist, components: readonly number[][]): void {
  const { source } = findings;
  for (const component of components.filter((members) => isLoop(flat, members))) {
    const nets = component.toSorted((a, b) => a - b).map((lut) => flat.luts[lut].output);
    const named = nets.slice(0, LOOP_MEMBERS_NAMED).map((net) => ({
      name: quoted(flat.netNames[net]),
      span: flat.spans[net] ?? { start: 0, end: 0 },
    }));
    const list =
      named.map(({ name }) => name).join(", ") +
      (nets.length > named.length ? ` and ${nets.length - named.length} more` : "");
    const related = named
      .slice(1)
      .map(({ name, span }) => ({ source, span, message: `${name} is in the loop.` }));
    findings.add(
      NETLIST_RULES["combinational-loop"],
      named[0].span,
      `A loop without a flip-flop runs through ${list}. Timing analysis cuts it.`,
      { related },
    );
  }
}

function reportUnused(findings: Findings, flat: FlatNetlist): void {
  const isRead = new Uint8Array(flat.netNames.length);
  for (const { inputs } of flat.luts) for (const net of inputs) isRead[net] = 1;
  for (const { input, clock } of flat.latches) isRead[input] = isRead[clock] = 1;
  for (const { net } of [...flat.outputs, ...flat.hardBlocks.flatMap(({ pins }) => pins)])
    isRead[net] = 1;
  const reported = new Set<Span | undefined>([undefined]);
  const report = (code: "unused-input" | "unused-logic", net: NetId, consequence: string): void => {
    const span = flat.spans[net];
    if (isRead[net] || !span || reported.has(span)) return;
    reported.add(span);
    findings.add(
      NETLIST_RULES[code],
      span,
      `Nothing reads ${quoted(flat.netNames[net])}, ${consequence}.`,
    );
  };
  for (const net of flat.inputs) report("unused-input", net, "but it keeps its pad");
  // Synthesis tools leave spare constants and aliases behind as a matter of course.
  for (const { inputs, output, table } of flat.luts) {
    if (inputs.length > 1 || (inputs.length === 1 && table !== BUFFER))
      report("unused-logic", output, "so its logic is left out");
  }
}
