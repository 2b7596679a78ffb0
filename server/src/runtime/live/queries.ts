/** What an editor can ask of a built design. These run in its worker thread. */
import type { BuiltDesign } from "../../analyses/analysis";
import { defectModel } from "../../analyses/chips";
import { ChipSimulator, yieldConditions } from "../../analyses/yield/simulator";
import { valueOrThrow } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { connectionsOfNet } from "../../engine/cad/connections";
import { alternativesOf } from "../../engine/cya/alternatives/alternatives";
import type { Bitstream } from "../../engine/cya/bitstream";
import { netToText } from "../../engine/cya/stored/bitstream-file";
import type { Tile } from "../../engine/fabric/grid";
import {
  type GivenSettings,
  mergeSettings,
  parseSetting,
  type Settings,
} from "../../formats/project/settings";
import type { BlockDiagram } from "../../protocol/block-diagram";
import type { LoadReport } from "../../protocol/reports";
import type { ChipChoice, ResourceView, Scene, Switches } from "../../protocol/scene";
import { writeBitstream } from "../build/build";
import { type ChipSource, chipView, loadChosenChip } from "../load/chip-view";
import { defectMapOf } from "../load/defect-maps";
import { resourceView } from "../reports/resource-view";
import { switchesAt } from "../reports/scene";
import { tileDiagram } from "../reports/tile-diagram";
import type { LiveBuild } from "./live-build";

/** A request that cannot be met, with a message for the user. */
export class Refusal extends Error {}

/** As `ChipChoice`, with a path for the defect map. */
export type ChipRequest = Omit<ChipChoice, "defectsUri"> & { readonly defectsPath?: string };

const FAILING_CHIP_SEARCH = 20_000;

export class Queries {
  constructor(private readonly live: LiveBuild) {}

  scene(): Scene | null {
    return this.live.drawing?.scene() ?? null;
  }

  switches({ x, y }: { x: number; y: number }): Switches {
    const { drawing } = this.live;
    return drawing ? switchesAt(drawing.graph, x, y) : [];
  }

  resource({ name }: { name: string }): ResourceView | null {
    const { drawing } = this.live;
    return drawing ? resourceView(drawing.graph, drawing.architecture, name) : null;
  }

  inside(tile: Tile): BlockDiagram | null {
    const { drawing } = this.live;
    return drawing
      ? tileDiagram(drawing.architecture, drawing.graph.grid, tile, drawing.design)
      : null;
  }

  /** For each connection of a net. It comes before the nets that are still waiting. */
  alternatives({ net }: { net: number }): number[][][] | undefined {
    const { bitstream, alternatives } = this.live.routed ?? {};
    const lists = bitstream
      ? connectionsOfNet(bitstream.connections, net).map((at) =>
          alternativesOf(bitstream.alternatives, at),
        )
      : alternatives?.forNet(net);
    return lists?.map((paths) => paths.map((path) => Array.from(path)));
  }

  load(request: ChipRequest): LoadReport {
    const { bitstream, settings, source } = this.chosen(request);
    return loadChosenChip(bitstream, settings, source, { ...request, files: this.live.files })
      .report;
  }

  chip(request: ChipRequest): ReturnType<typeof chipView> {
    const { bitstream, settings, source } = this.chosen(request);
    return chipView(bitstream, settings, source, request.use, undefined, this.live.files);
  }

  defectMap(request: ChipRequest): string {
    const { bitstream, settings } = this.chosen(request);
    const model = defectModel(
      request.chip === undefined ? mergeSettings(settings, { rate: 0 }) : settings,
    );
    const { lutSize } = bitstream.architecture.cluster;
    return defectMapOf(bitstream.graph, model, request.chip ?? 0, lutSize).text;
  }

  exportBitstream({ path }: { path: string }): null {
    writeBitstream(this.live.files, path, this.built());
    return null;
  }

  synthesisedNetlist(): string {
    const { input } = this.live;
    if (input?.kind !== "netlist" || !input.synthesis)
      throw new Refusal("This design is not Verilog.");
    return input.synthesis.blif.text;
  }

  packedText({ net }: { net?: string }): string {
    return netToText(this.built(), net);
  }

  built(): BuiltDesign {
    const { input, routed } = this.live;
    if (!input || !routed?.bitstream) throw new Refusal("The design has not been built yet.");
    const { bitstream, fabric, minWidth } = routed;
    return { bitstream, fabric, minWidth, settings: input.settings };
  }

  private chosen(request: ChipRequest): {
    bitstream: Bitstream;
    settings: Settings;
    source: ChipSource;
  } {
    const built = this.built();
    const { bitstream } = built;
    const settings = mergeSettings(built.settings, overridesOf(request));
    const { chip = 0, failingAfter, defectsPath } = request;
    if (defectsPath !== undefined)
      return { bitstream, settings, source: valueOrThrow(this.live.files.text(defectsPath)) };
    if (!Number.isInteger(chip) || chip < 0 || chip >= 2 ** 32)
      throw new Refusal("A chip is a whole number, counted from 0.");
    return {
      bitstream,
      settings,
      source:
        failingAfter === undefined
          ? chip
          : nextFailing(bitstream, settings, failingAfter, request.use),
    };
  }
}

function overridesOf(request: ChipRequest): GivenSettings {
  const entries = (["rate", "density", "kinds", "vdd", "orientation"] as const).flatMap((key) => {
    const parsed =
      request[key] === undefined || request[key] === null
        ? undefined
        : parseSetting(key, request[key]);
    if (parsed && "problem" in parsed) throw new Refusal(`${key}: ${parsed.problem}`);
    return parsed ? [[key, parsed.value]] : [];
  });
  return Object.fromEntries(entries) as GivenSettings;
}

function nextFailing(
  bitstream: Bitstream,
  settings: Settings,
  after: number,
  use = bitstream.limit,
): number {
  const conditions = yieldConditions(settings, [use]);
  const simulator = new ChipSimulator(bitstream, conditions);
  const chips = Math.min(
    FAILING_CHIP_SEARCH,
    Math.max(settings.chips, Math.ceil(5e7 / bitstream.paths.items.length)),
  );
  for (let chip = after + 1; chip <= after + chips; chip++)
    if (simulator.load(chip, conditions.levels[0]).failure) return chip;
  throw new Refusal(
    `All of the next ${count(chips, "chip")} load. Raise the defect rate to see one fail.`,
  );
}
