import { maxIndex } from "d3-array";
import { UsageError } from "../../../base/diagnostic";
import type { Progress } from "../../../base/progress";
import { count } from "../../../base/wording";
import { clustersOfDie } from "../../../engine/measure/delays/die-paths";
import { commonRatio, excessOf } from "../../../engine/measure/instrument/fit-elements";
import {
  centreOfTiles,
  logGainOf,
  scanChain,
  type ScanSegment,
} from "../../../engine/measure/scan/scan-chain";
import type { Procedure, QuestionOf } from "../../analysis";
import { processModelOf } from "../../spatial/chips";
import { finite } from "../../variation";
import { ChipUnderTest, type MapRow, nameOfTile, picoseconds, ratioRow } from "../chip-under-test";
import { MEASURE_SCAN, USUAL_SEGMENTS } from "./declaration";
import { presentScan, type ScanReport } from "./figures";

type Asked = QuestionOf<typeof MEASURE_SCAN>;

function chainFor({ subject: { bitstream }, options }: Asked, progress: Progress): ScanSegment[] {
  const { architecture, imported } = bitstream;
  // The chain has no hard blocks, so it does not matter whether the design has.
  if (imported || architecture.tiling?.isPlain === false)
    throw new UsageError(
      "A scan needs plain clusters of equal LUTs behind a full crossbar, and a design that is routed here.",
    );
  const tiles = new Set(clustersOfDie(bitstream).map(nameOfTile)).size;
  // The first LUT only makes its flip-flop toggle, and needs another in its segment.
  const most =
    architecture.cluster.outputs.filter(({ spare }) => !spare).length > 1 ? tiles : tiles >> 1;
  const { curve, segments = Math.min(USUAL_SEGMENTS, most) } = options;
  if (segments > most || most === 0)
    throw new UsageError(`This die has room for ${count(most, "segment")}.`);
  const chain = scanChain(bitstream, curve, segments, progress);
  if (chain) return chain;
  throw new UsageError("The scan's chain does not route in these channels. Give a larger --width.");
}

export default {
  answer(question, _samples, host) {
    const { bitstream } = question.subject;
    const { options } = question;
    const { chip, chipSeed, curve, step } = options;
    const model = processModelOf(options, bitstream, host);
    const tested = new ChipUnderTest(bitstream, options, host, model);
    const chain = chainFor(question, host.progress);
    const paths = chain.map(({ path }) => path);
    const readings = tested.time(paths);

    const excesses = paths.map((path, at) => excessOf(tested.nominal, path, readings, at, step));
    const ratios = excesses.map((excess) => excess && commonRatio([excess]));
    const read = excesses.flatMap((excess) => excess?.excessPs ?? []);
    const worst = read.length > 0 ? maxIndex(excesses, (excess) => excess?.excessPs) : null;
    const segments = chain.map(({ tiles, path }, at) => ({
      tiles: tiles.map(nameOfTile),
      centre: centreOfTiles(tiles),
      nominalPs: picoseconds(tested.nominal.delayOf(path)),
      excessPs: picoseconds(excesses[at]?.excessPs ?? NaN),
      ratio: ratios[at]?.ratio ?? null,
    }));
    const misses = (tested.truth && model ? model.spotsOf(chipSeed, chip) : []).flatMap(
      ({ x, y }) =>
        worst === null
          ? []
          : Math.hypot(x - segments[worst].centre.x, y - segments[worst].centre.y),
    );
    const report: ScanReport = {
      ...{ chip, vdd: tested.vdd, curve, segments, worst },
      logGain: finite(logGainOf(read, step)),
      unread: chain.length - read.length,
      ...(misses.length > 0 && { missTiles: Math.min(...misses) }),
    };
    const mapRows = (): MapRow[] =>
      segments.flatMap(({ tiles }, at) => {
        const common = ratios[at];
        if (!common) return [];
        return tiles.map((tile) => ratioRow(tile, common.ratio, common.nominalPs / tiles.length));
      });
    return {
      report,
      present: () => presentScan(report, chain, bitstream.graph.grid),
      rows: () => [{ worst, logGain: report.logGain, missTiles: report.missTiles }],
      outputs: {
        plan: () => tested.planText(paths, (segment) => ({ segment })),
        output: () => tested.mapText(mapRows(), `a ${curve} scan`),
      },
    };
  },
} satisfies Procedure<Asked, unknown, ScanReport>;
