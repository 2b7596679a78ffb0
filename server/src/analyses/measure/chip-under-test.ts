/** The chip that a tester of delay is given: a simulated one, or a real one's timings. */
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { type Chip, chipKey, simulatedChip } from "../../engine/chip/chip";
import type { ProcessModel } from "../../engine/chip/process-model";
import { ChipVariation } from "../../engine/chip/variation";
import type { Bitstream } from "../../engine/cya/bitstream";
import { LogicMap } from "../../engine/cya/variation/logic-map";
import { OperatingPoint, PERFECT_CHIP } from "../../engine/cya/variation/operating-point";
import type { Tile } from "../../engine/fabric/grid";
import type { FittedElement } from "../../engine/measure/instrument/fit-elements";
import { type EdgeReadings, Instrument } from "../../engine/measure/instrument/instrument";
import { PathTimer } from "../../engine/measure/instrument/path-timer";
import { type TestPath, testPathText } from "../../engine/measure/instrument/test-path";
import type { DelayColumn } from "../../formats/delays/columns";
import { DELAY_MAP_LIMITS, writeDelays } from "../../formats/delays/delays";
import { parseTimings, writePlan } from "../../formats/delays/timings";
import { LIMITS, megabytes } from "../../formats/limits";
import type { OptionsOf } from "../../formats/options";
import { resourceName } from "../../formats/resource-name";
import type { AnalysisHost } from "../analysis";
import { variationConditions } from "../chips";
import { finite } from "../variation";
import { INSTRUMENT_OPTIONS } from "./options";

export type InstrumentOptions = OptionsOf<typeof INSTRUMENT_OPTIONS> & { readonly sigma?: number };

export const NEEDS_PLAIN_CLUSTERS =
  "This tester needs plain clusters of equal LUTs behind a full crossbar, and a design that is routed here and has no hard blocks.";

export interface MapRow {
  readonly resource: string;
  readonly ps: number;
  readonly nominalPs: number;
  readonly unit?: string;
}

/** To the femtosecond. Null stands for no reading. */
export const picoseconds = (ps: number): number | null => finite(Math.round(ps * 1e3) / 1e3 + 0);

export const nameOfTile = ({ x, y }: Tile): string => `x${x}y${y}`;

export function ratioRow(resource: string, ratio: number, nominalPs: number): MapRow {
  return { resource, ps: ratio * nominalPs, nominalPs };
}

export function elementRows(elements: readonly FittedElement[]): MapRow[] {
  return elements.map(({ resource, ratio, nominalPs }) =>
    ratioRow(resourceName(resource), ratio, nominalPs),
  );
}

export class ChipUnderTest {
  readonly logic: LogicMap;
  readonly point: OperatingPoint;
  readonly nominal: PathTimer;
  readonly instrument: Instrument;
  readonly defects: Chip;
  /** Only of a simulated chip, for the instrument and for judging what it found. */
  readonly truth?: PathTimer;

  constructor(
    private readonly bitstream: Bitstream,
    private readonly options: InstrumentOptions,
    private readonly host: Pick<AnalysisHost, "read" | "progress">,
    model?: ProcessModel,
  ) {
    if (bitstream.architecture.cluster.clocks === 0)
      throw new UsageError("Paths are timed between flip-flops, and this fabric has none.");
    const { chip, step, jitter, timings } = options;
    const { vdd, sigma, seed, defects } = variationConditions(options);
    this.logic = new LogicMap(bitstream);
    this.point = new OperatingPoint(bitstream, this.logic, { supply: vdd, sigma });
    this.nominal = new PathTimer(this.point.nominalDesign);
    this.instrument = new Instrument({ stepPs: step, jitterPs: jitter }, chipKey(seed, chip));
    this.defects = defects ? simulatedChip(defects, chip) : PERFECT_CHIP;
    if (timings === undefined)
      this.truth = new PathTimer(
        this.point.onChip(seed, chip, this.defects, model?.chip(seed, chip)),
        new ChipVariation({ sigma: this.point.fabric.model.sigma, seed }, chip),
      );
  }

  get vdd(): number {
    return this.point.fabric.model.supply;
  }

  time(paths: readonly TestPath[]): EdgeReadings {
    const { truth, options, host } = this;
    if (truth) return this.instrument.time(truth, paths, host.progress);
    const planned = paths.map((path) => testPathText(this.bitstream.graph, path));
    return valueOrThrow(parseTimings(host.read(options.timings as string), planned));
  }

  /** `labelOf` gives a path's further columns. */
  planText(
    paths: readonly TestPath[],
    labelOf: (at: number) => Readonly<Record<string, string | number>>,
  ): string {
    const rows = paths.map((path, at) => ({
      ...labelOf(at),
      path: testPathText(this.bitstream.graph, path),
      nominalPs: this.nominal.delayOf(path).toFixed(1),
    }));
    const comment = "Fill in the shortest period at which each edge passes; nothing if none does";
    // Its readings must still find room.
    return readable(writePlan(rows, comment), rows.length, 16, "plan");
  }

  mapText(rows: readonly MapRow[], tester: string): string {
    const { chip, step } = this.options;
    const columns: DelayColumn[] = ["chip", "resource", "ps", "nominalPs"];
    if (rows.some(({ unit }) => unit)) columns.push("unit");
    const rounded = (ps: number): number => Number(ps.toPrecision(6));
    const cells = rows.map((row) => ({
      ...{ ...row, chip },
      ...{ ps: rounded(row.ps), nominalPs: rounded(row.nominalPs) },
    }));
    const comment = `Measured by ${tester} at ${this.vdd} V in steps of ${step} ps`;
    return readable(writeDelays(columns, cells, [comment]), rows.length, 0, "delay map");
  }
}

function readable(text: string, rows: number, bytesToCome: number, what: string): string {
  if (text.length + rows * bytesToCome <= LIMITS.sourceBytes && rows < DELAY_MAP_LIMITS.rows)
    return text;
  throw new UsageError(
    `This ${what} of ${count(rows, "row")} would be past the limit of ${megabytes(LIMITS.sourceBytes)}, and could not be read again. Measure less at a time.`,
  );
}

export function unreadNote(unread: number): string[] {
  return unread > 0
    ? [`${count(unread, "path")} gave no reading, and left no row in the map.`]
    : [];
}
