/** Opens a DESIGN: a project, a netlist or a bitstream, with every file that it names. */
import { createHash } from "node:crypto";
import { basename, dirname, isAbsolute, join } from "node:path";
import { type Checked, diagnose, InputError } from "../../base/diagnostic";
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
import type { DeclaredModels } from "../../engine/netlist/outside-models";
import { blifFileOf, type ReadNetlist, readNetlist } from "../../engine/netlist/read-netlist";
import { BITSTREAM_RULES } from "../../formats/bitstream/document";
import { fileKind } from "../../formats/file-kinds";
import { PROCESS_PRESETS } from "../../formats/process/process";
import { parseProject, type Project } from "../../formats/project/project";
import { type GivenSettings, PATH_KEYS, type Settings } from "../../formats/project/settings";
import { FILE_RULES, type Files } from "../host/files";
import { Importer, type Imports, importsPlacement, importsRouting, onGivenGraph } from "./imports";
import { settingsWithProcess } from "./process-defaults";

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
}

export interface BitstreamInput {
  readonly kind: "bitstream";
  readonly settings: Settings;
  readonly source: Source;
  readonly opened: OpenedBitstream;
  readonly contentKey: string;
}

export type DesignInput = NetlistInput | BitstreamInput;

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
        return openNetlist(steps, files, path, settingsOf());
      case "project": {
        const project = steps.need(parseProject(steps.need(files.text(path))));
        const settings = settingsOf(project);
        return openNetlist(steps, files, besideFile(path, project.netlist), settings, project);
      }
      case "bitstream":
      case "packedBitstream":
        return openBitstream(steps, files, path, settingsOf());
      default: {
        steps.need(files.bytes(path));
        const message =
          "A design is a netlist (.blif, .eblif), a project (.cya.json) or a bitstream (.cya, .cyab).";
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
  return { ...settings, ...Object.fromEntries(paths) };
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
  path: string,
  settings: Settings,
  project?: Project,
): NetlistInput {
  const source = steps.need(files.text(path, settingLocation(project, "netlist")));
  const fabric =
    settings.arch === undefined
      ? builtinFor(source)
      : steps.need(openFabric(files, settings.arch, settingLocation(project, "arch")));
  const input = { kind: "netlist", project, settings, fabric } as const;
  const importer = (read: ReadNetlist): Importer =>
    new Importer(steps, files, settings, read, fabric, (key) => settingLocation(project, key));
  const declaredModels = (): DeclaredModels => modelsDeclaredBy(fabric);
  if (importsRouting(settings))
    return {
      ...input,
      ...importer(
        steps.need(readNetlist(source, { allowsHardBlocks: true, declaredModels })),
      ).routing(),
    };

  const { value: described, diagnostics } = readArchitecture(fabric, {
    device: settings.device,
  });
  steps.note(diagnostics);
  const target = described && {
    name: basename(fabric.path),
    lutSize: described.cluster.lutSize,
  };
  const read = steps.need(readNetlist(source, { fabric: target, declaredModels }));
  if (!described) throw new InputError([]);
  const graphAt = settingLocation(project, "rrGraph");
  const architecture = onGivenGraph(described, fabric, settings, files, graphAt);
  return {
    ...input,
    read,
    architecture,
    imports: importsPlacement(settings) ? importer(read).placement(architecture) : undefined,
  };
}

function builtinFor(netlist: Source): Source {
  const fabrics = [...BUILTIN_FABRICS.values()];
  const fits = (fabric: Source): boolean => {
    const lutSize = readArchitecture(fabric).value?.cluster.lutSize ?? 0;
    return blifFileOf(netlist).models.every(({ names }) =>
      names.every(({ inputs }) => inputs.length <= lutSize),
    );
  };
  return fabrics.find(fits) ?? fabrics[fabrics.length - 1];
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

/** Where a net is driven, or for the whole design where its file starts. */
export function netLocation(input: DesignInput, net?: number): Location {
  if (input.kind === "bitstream") return startOf(input.source);
  const { source, spans } = input.read;
  return net === undefined ? startOf(source) : { source, span: spans[net] };
}
