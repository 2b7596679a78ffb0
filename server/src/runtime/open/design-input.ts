/** Opens a DESIGN: a project, a netlist or a bitstream, with every file that it names. */
import { createHash } from "node:crypto";
import { basename, dirname, isAbsolute, join } from "node:path";
import { type Checked, diagnose, InputError } from "../../base/diagnostic";
import { LastAnswer } from "../../base/memo";
import { type Location, type Source, startOf } from "../../base/source";
import { Steps } from "../../base/steps";
import { bitstreamFromPacked, bitstreamFromText } from "../../engine/cya/stored/bitstream-file";
import type { OpenedBitstream } from "../../engine/cya/stored/from-document";
import { type Architecture, formatOf } from "../../engine/fabric/architecture";
import { textOfDevice } from "../../engine/fabric/architecture-file";
import { BUILTIN_FABRICS } from "../../engine/fabric/builtin";
import { modelsDeclaredBy } from "../../engine/fabric/import/declared-models";
import { readArchitecture } from "../../engine/fabric/read-architecture";
import { withGivenChannels } from "../../engine/fabric/tiled/given-channels";
import { NO_NET } from "../../engine/netlist/netlist";
import type { DeclaredModels } from "../../engine/netlist/outside-models";
import { blifFileOf, type ReadNetlist, readNetlist } from "../../engine/netlist/read-netlist";
import { yosysFlipFlop } from "../../engine/netlist/yosys-cells";
import { BITSTREAM_RULES } from "../../formats/bitstream/document";
import { fileKind } from "../../formats/file-kinds";
import { PROCESS_PRESETS } from "../../formats/process/process";
import { JSON_RULES } from "../../formats/project/json";
import { parseProject, type Project } from "../../formats/project/project";
import { type GivenSettings, PATH_KEYS, type Settings } from "../../formats/project/settings";
import { FILE_RULES, type Files } from "../host/files";
import { constrainedImports, openConstraints } from "./constraints";
import { Importer, type Imports, importsPlacement, importsRouting, onGivenGraph } from "./imports";
import { settingsWithProcess } from "./process-defaults";
import type { VerilogSignal } from "./verilog/signals";
import { inVerilog, type SynthesisedVerilog, synthesiseVerilog } from "./verilog/synthesise";

export interface NetlistInput {
  readonly kind: "netlist";
  readonly project?: Project;
  /** Its paths are ready to open. */
  readonly settings: Settings;
  readonly read: ReadNetlist;
  readonly fabric: Source;
  readonly architecture: Architecture;
  readonly imports?: Imports;
  readonly sdc?: Source;
  /** Of a chip whose slow regions the placement and the route should avoid. */
  readonly delayMap?: Source;
  /** If it came as Verilog. */
  readonly synthesis?: SynthesisedVerilog;
}

export interface BitstreamInput {
  readonly kind: "bitstream";
  readonly settings: Settings;
  readonly source: Source;
  readonly opened: OpenedBitstream;
  readonly contentKey: string;
}

export type DesignInput = NetlistInput | BitstreamInput;

/** An editor opens a design again after each edit, mostly on the same fabric. */
const LAST_FABRIC = new LastAnswer<Checked<Architecture>>();

/** `flags` override the project. `fallbacks` are for what neither of them sets. */
export function openDesign(
  path: string,
  flags: GivenSettings,
  files: Files,
  fallbacks: GivenSettings = {},
): Checked<DesignInput> {
  return Steps.run((steps): DesignInput => {
    const settingsOf = (project?: Project): Settings => {
      const layers = [fallbacks, project ? projectSettings(project) : {}, flags];
      return settingsWithProcess(steps, files, layers, project);
    };
    switch (fileKind(path)) {
      case "netlist":
      case "verilog":
        return openNetlist(steps, files, [path], settingsOf());
      case "project": {
        const project = steps.need(parseProject(steps.need(files.text(path))));
        const settings = settingsOf(project);
        const paths = project.netlist.map((written) => besideFile(path, written));
        return openNetlist(steps, files, paths, settings, project);
      }
      case "bitstream":
      case "packedBitstream":
        return openBitstream(steps, files, path, settingsOf());
      default: {
        steps.need(files.bytes(path));
        const message =
          "A design is Verilog (.v, .sv), a netlist (.blif, .eblif), a project (.cya.json) or a bitstream (.cya, .cyab).";
        throw new InputError([
          diagnose(FILE_RULES["unknown-file-type"], startOf({ path, text: "" }), message),
        ]);
      }
    }
  });
}

/** A path that one file gives for another, perhaps written on Windows. */
export function besideFile(file: string, written: string): string {
  const path = written.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(dirname(file), path);
}

function projectSettings({
  source,
  settings,
}: Pick<Project, "source" | "settings">): GivenSettings {
  const paths = PATH_KEYS.flatMap((key) => {
    const written = settings[key];
    const presets = key === "arch" ? BUILTIN_FABRICS : key === "process" && PROCESS_PRESETS;
    return typeof written === "string" && !(presets && presets.has(written))
      ? [[key, besideFile(source.path, written)]]
      : [];
  });
  const includes = settings.includes?.map((written) => besideFile(source.path, written));
  return { ...settings, includes, ...Object.fromEntries(paths) };
}

/** Where a project gives a setting. */
export function settingLocation(project: Project | undefined, key: string): Location | undefined {
  const span = project?.properties.get(key)?.span;
  return project && span && { source: project.source, span };
}

export function openFabric(files: Files, arch: string, citedAt?: Location): Checked<Source> {
  const builtin = BUILTIN_FABRICS.get(arch);
  if (builtin) return { value: builtin, diagnostics: [] };
  const { value, diagnostics } = files.text(arch, citedAt);
  const hint = fileKind(arch)
    ? ""
    : ` The built-in fabrics are ${[...BUILTIN_FABRICS.keys()].join(", ")}.`;
  return {
    value,
    diagnostics: diagnostics.map((found) =>
      value ? found : { ...found, message: found.message + hint },
    ),
  };
}

function openNetlist(
  steps: Steps,
  files: Files,
  paths: readonly string[],
  settings: Settings,
  project?: Project,
): NetlistInput {
  const citedAt = (key: string): Location | undefined => settingLocation(project, key);
  const sources = paths.map((path) => steps.need(files.text(path, citedAt("netlist"))));
  const isVerilog = fileKind(paths[0]) === "verilog";
  const fabric =
    settings.arch === undefined
      ? builtinFor(isVerilog ? undefined : sources[0])
      : steps.need(openFabric(files, settings.arch, citedAt("arch")));
  const importer = (read: ReadNetlist): Importer =>
    new Importer(steps, files, settings, read, fabric, citedAt);
  const declaredModels = (): DeclaredModels => modelsDeclaredBy(fabric);
  const finish = (
    parts: Pick<NetlistInput, "read" | "architecture" | "imports" | "synthesis">,
  ): NetlistInput => {
    const sdc = openConstraints(steps, files, settings, { ...parts.read, fabric }, citedAt("sdc"));
    const imports = parts.imports && constrainedImports(parts.imports, sdc);
    return { kind: "netlist", project, settings, fabric, ...parts, imports, sdc };
  };
  if (isVerilog && (importsRouting(settings) || importsPlacement(settings))) {
    const message =
      "VPR's results belong to the BLIF that VPR read, so name that and not its Verilog.";
    const at = citedAt("netlist") ?? startOf(sources[0]);
    throw new InputError([diagnose(JSON_RULES["bad-setting"], at, message)]);
  }
  if (importsRouting(settings)) {
    const read = steps.need(readNetlist(sources[0], { allowsHardBlocks: true, declaredModels }));
    return finish(importer(read).routing());
  }

  const { value: described, diagnostics } = LAST_FABRIC.get(
    [fabric.path, fabric.text, settings.device],
    () => readArchitecture(fabric, { device: settings.device }),
  );
  steps.note(diagnostics);
  const target = described && {
    name: basename(fabric.path),
    lutSize: described.cluster.lutSize,
  };
  if (isVerilog && !target) throw new InputError([]);
  const synthesis =
    isVerilog && target
      ? synthesiseVerilog(steps, files, sources, settings, fabric, target.lutSize)
      : undefined;
  const checked = readNetlist(synthesis?.blif ?? sources[0], { fabric: target, declaredModels });
  const read = steps.need(synthesis ? inVerilog(checked, synthesis) : checked);
  if (!described) throw new InputError([]);
  const architecture = onGivenGraph(described, fabric, settings, files, citedAt("rrGraph"));
  const imports = importsPlacement(settings) ? importer(read).placement(architecture) : undefined;
  return finish({ read, architecture, imports, synthesis });
}

/** Verilog can be mapped to any. */
function builtinFor(netlist?: Source): Source {
  const fabrics = [...BUILTIN_FABRICS.values()];
  if (!netlist) return fabrics[0];
  const { models, library } = blifFileOf(netlist);
  const hardCells = models
    .flatMap(({ subcircuits }) => subcircuits.map(({ model }) => model.text))
    .filter((name) => (library.models.get(name)?.isBlackBox ?? true) && !yosysFlipFlop(name));
  const isWideEnough = (fabric: Source): boolean => {
    const lutSize = readArchitecture(fabric).value?.cluster.lutSize ?? 0;
    return models.every(({ names }) => names.every(({ inputs }) => inputs.length <= lutSize));
  };
  const hasBlocks = (fabric: Source): boolean =>
    hardCells.length > 0 &&
    [...modelsDeclaredBy(fabric).keys()].some((name) => hardCells.includes(name));
  const plain = fabrics.slice(0, -1);
  return fabrics.find(hasBlocks) ?? plain.find(isWideEnough) ?? plain[plain.length - 1];
}

function openBitstream(
  steps: Steps,
  files: Files,
  path: string,
  settings: Settings,
): BitstreamInput {
  const bytes = fileKind(path) === "packedBitstream" ? steps.need(files.bytes(path)) : undefined;
  const source = bytes ? { path, text: "" } : steps.need(files.text(path));
  const opened = steps.need(bytes ? bitstreamFromPacked(path, bytes) : bitstreamFromText(source));
  if (settings.arch !== undefined && !opened.bitstream.imported) {
    const { architecture } = opened.bitstream;
    const device = settings.device ?? architecture.layout.device;
    const fabric = steps.need(openFabric(files, settings.arch));
    const asked = steps.need(
      readArchitecture(fabric, { device, storedIn: formatOf(architecture) }),
    );
    const given = architecture.tiling?.givenChannels;
    const { grid } = opened.bitstream.graph;
    const whole = given && asked.tiling ? withGivenChannels(asked, grid, given) : asked;
    if (JSON.stringify(whole) !== JSON.stringify(architecture)) {
      const message = `${path} was built for ${opened.fabric.path}, which differs from ${settings.arch}.`;
      throw new InputError([
        diagnose(BITSTREAM_RULES["different-fabric"], startOf(source), message),
      ]);
    }
  }
  return {
    kind: "bitstream",
    settings,
    source,
    opened,
    contentKey: createHash("sha256")
      .update(bytes ?? source.text)
      .digest("hex"),
  };
}

/** The architecture as a bitstream stores it: without the folders of this machine, or other devices. */
export function fabricOf({ fabric, settings }: NetlistInput): Source {
  return { path: basename(fabric.path), text: textOfDevice(fabric, settings.device) };
}

export function signalsOf(input: DesignInput): readonly VerilogSignal[] | undefined {
  return input.kind === "netlist" ? input.synthesis?.signals : undefined;
}

/** Where a net is driven, or for the whole design where its file starts. */
export function netLocation(input: DesignInput, net?: number): Location {
  if (input.kind === "bitstream") return startOf(input.source);
  const { source, spans, netlist } = input.read;
  if (input.synthesis) return input.synthesis.locate(netlist.netNames[net ?? NO_NET]);
  return net === undefined ? startOf(source) : { source, span: spans[net] };
}
