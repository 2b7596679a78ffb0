/** Builds a design with other spares, and loads it onto chips. */
import type { Batch } from "../../../base/batches";
import { valueOrThrow } from "../../../base/diagnostic";
import type { Source } from "../../../base/source";
import type { DefectModel } from "../../../engine/chip/chip";
import type { Bitstream } from "../../../engine/cya/bitstream";
import type { Architecture } from "../../../engine/fabric/architecture";
import { buildGraph } from "../../../engine/fabric/build-graph";
import { readArchitecture } from "../../../engine/fabric/read-architecture";
import { rewritten } from "../../../engine/plan/rewrite";
import { fabricArea } from "../../../engine/plan/spares/area";
import { canStateSpares, clusterSparesEdit } from "../../../engine/plan/spares/edit-spares";
import { graphWithReserved } from "../../../engine/plan/spares/reserved-tracks";
import type { SpareTrial, SpareTrials } from "../../../engine/plan/spares/search";
import {
  clusterCounts,
  type SpareCounts,
  withClusterSpares,
} from "../../../engine/plan/spares/spare-counts";
import { type Tally, yieldPoints } from "../../yield/simulator";

/** A routed design, and the means to try it with other spares. */
export interface SpareBench {
  readonly design: Bitstream;
  readonly fabric: Source;
  /** Not where its packing or routes were given. */
  readonly canChangeCluster: boolean;
  rebuild(
    from: Bitstream,
    reserved: number,
    architecture?: Architecture,
  ): Promise<Bitstream | undefined>;
  tally(bitstream: Bitstream, chipSeed: number, chips: Batch): Promise<Tally[][]>;
}

/** A candidate is given up once this many chips have failed, and twice as many as the target allows. */
const FAILURES_SAMPLED = 200;
const FIRST_CHIPS = 1000;

function hasCluster({ architecture }: Bitstream, { pins, luts }: SpareCounts): boolean {
  const own = clusterCounts(architecture, true);
  return own.pins === pins && own.luts === luts;
}

export class BitstreamTrials implements SpareTrials {
  /** The cheapest that was enough, for its confirmation. Bitstreams are too large to keep them all. */
  private kept?: { readonly trial: SpareTrial; readonly bitstream: Bitstream };
  private latest?: Bitstream;

  constructor(
    private readonly bench: SpareBench,
    private readonly request: {
      readonly target: number;
      readonly defects: DefectModel;
      readonly chips: number;
    },
  ) {}

  /** Chips of another seed choose, so that those of `cya yield` have no say. */
  async choose(spares: SpareCounts): Promise<SpareTrial | undefined> {
    const { target, defects, chips } = this.request;
    const bitstream = await this.build(spares);
    if (!bitstream) return undefined;
    const hopeless = Math.max(FAILURES_SAMPLED, 2 * (1 - target) * chips);
    const trial = await this.load(bitstream, ~defects.seed >>> 0, hopeless);
    if (trial.low >= target && trial.areaUm2 < (this.kept?.trial.areaUm2 ?? Infinity))
      this.kept = { trial, bitstream };
    return trial;
  }

  async confirm(spares: SpareCounts): Promise<SpareTrial | undefined> {
    const bitstream = this.kept?.trial === spares ? this.kept.bitstream : await this.build(spares);
    return bitstream && this.load(bitstream, this.request.defects.seed, Infinity);
  }

  areaWith(spares: SpareCounts): number {
    const { design } = this.bench;
    if (hasCluster(design, spares)) return fabricArea(graphWithReserved(design, spares.tracks));
    const { grid, tracks } = design.graph;
    return fabricArea(
      buildGraph(this.architectureWith(spares), grid, { ...tracks, reserved: spares.tracks }),
    );
  }

  /** Candidates with the same cluster share one placement and base route. */
  private async build(spares: SpareCounts): Promise<Bitstream | undefined> {
    const { bench } = this;
    const alike = [this.kept?.bitstream, this.latest, bench.design].find(
      (built) => built && hasCluster(built, spares),
    );
    const built = await (alike
      ? bench.rebuild(alike, spares.tracks)
      : bench.rebuild(bench.design, spares.tracks, this.architectureWith(spares)));
    this.latest = built ?? this.latest;
    return built;
  }

  /** From the edited text where there is one, so that a plan is tried just as it would be applied. */
  private architectureWith(spares: SpareCounts): Architecture {
    const { design, fabric } = this.bench;

    return canStateSpares(fabric)
      ? valueOrThrow(readArchitecture(rewritten(fabric, clusterSparesEdit(fabric, spares))))
      : withClusterSpares(design.architecture, spares);
  }

  private async load(bitstream: Bitstream, seed: number, hopeless: number): Promise<SpareTrial> {
    const { defects, chips: most } = this.request;
    const { graph, architecture, limit } = bitstream;
    const conditions = { levels: [defects.level], uses: [limit], kinds: defects.kinds, seed };
    const batches: Tally[][] = [];
    for (let start = 0; ;) {
      const end = Math.min(most, Math.max(FIRST_CHIPS, 4 * start));
      batches.push(...(await this.bench.tally(bitstream, seed, { start, end })));
      const [point] = yieldPoints(conditions, batches);
      const { chips, loaded, low, high, failuresByKind } = point;
      start = end;
      if (end < most && chips - loaded < hopeless) continue;
      return {
        ...{ tracks: graph.tracks.reserved, ...clusterCounts(architecture, true) },
        ...{ areaUm2: fabricArea(graph), chips, yield: point.yield, low, high, failuresByKind },
      };
    }
  }
}
