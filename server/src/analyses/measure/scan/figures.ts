import { count } from "../../../base/wording";
import type { Grid, Tile } from "../../../engine/fabric/grid";
import type { ScanSegment } from "../../../engine/measure/scan/scan-chain";
import { THEMED } from "../../../picture/palette";
import type { Picture, Presentation } from "../../../protocol/presentation";
import { figureText } from "../../variation";
import { nameOfTile, unreadNote } from "../chip-under-test";
import { DiePicture } from "../die-picture";

export interface ScannedSegment {
  /** In the order of the curve. */
  readonly tiles: readonly string[];
  readonly centre: Tile;
  readonly nominalPs: number | null;
  /** Both are null if it gave no reading. The ratio is that of its LUTs and switches. */
  readonly excessPs: number | null;
  readonly ratio: number | null;
}

export interface ScanReport {
  readonly chip: number;
  readonly vdd: number;
  readonly curve: string;
  readonly segments: readonly ScannedSegment[];
  /** The number of the segment with the largest excess, counted from 0. */
  readonly worst: number | null;
  readonly logGain: number | null;
  readonly unread: number;
  /** On a simulated chip with slow spots: from the worst segment's centre to the nearest. */
  readonly missTiles?: number;
}

const LISTED_SEGMENTS = 16;

export function presentScan(
  report: ScanReport,
  chain: readonly ScanSegment[],
  grid: Grid,
): Presentation {
  const { chip, curve, segments, worst, logGain, missTiles } = report;
  const place = ({ x, y }: Tile): string => `(${x.toFixed(1)}, ${y.toFixed(1)})`;
  const rows = [...segments.entries()]
    .sort(([, a], [, b]) => (b.excessPs ?? Infinity) - (a.excessPs ?? Infinity) || 0)
    .slice(0, LISTED_SEGMENTS)
    .map(([nth, { tiles, centre, nominalPs, excessPs, ratio }]) => [
      ...[String(nth), String(tiles.length), place(centre)],
      ...[figureText(nominalPs, 1), figureText(excessPs, 1), figureText(ratio)],
    ]);
  const found =
    worst === null ? "works nowhere" : `is slowest around ${place(segments[worst].centre)}`;
  return {
    heading: `Chip ${chip} ${found}, by ${count(segments.length, "segment")} of a ${curve === "hilbert" ? "Hilbert curve" : curve}.`,
    tables: [
      {
        ...(rows.length < segments.length && { title: `The ${rows.length} slowest` }),
        columns: ["Segment", "Tiles", "Centre", "Nominal (ps)", "Excess (ps)", "Ratio"],
        rows,
      },
    ],
    notes: [
      `The logarithm of the detection gain is ${figureText(logGain, 2)}.`,
      ...(missTiles === undefined
        ? []
        : [`The simulated slow spot lies ${missTiles.toFixed(1)} tiles from that centre.`]),
      ...unreadNote(report.unread),
    ],
    pictures: [scanPicture(report, chain, grid)],
    traces: [
      { label: "the curve", color: THEMED.selected, tiles: chain.flatMap(({ tiles }) => tiles) },
      ...(worst === null
        ? []
        : [
            {
              label: "its worst segment",
              color: THEMED.alternative,
              isBold: true,
              tiles: chain[worst].tiles,
            },
          ]),
    ],
    plots: [
      {
        title: "Excess along the curve",
        x: { title: "Segment", scale: "linear" },
        y: { title: "Excess (ps)", scale: "linear" },
        series: [
          {
            name: curve,
            points: segments.flatMap(({ excessPs: y }, x) => (y === null ? [] : { x, y })),
          },
        ],
      },
    ],
  };
}

function scanPicture(
  { segments, worst }: ScanReport,
  chain: readonly ScanSegment[],
  grid: Grid,
): Picture {
  const curve = chain.flatMap(({ tiles }) => tiles);
  const picture = new DiePicture("The curve, and the delay of its segments", grid, curve);
  const squares = chain.flatMap(({ tiles }, nth) =>
    tiles.map((tile) => {
      const { ratio, excessPs } = segments[nth];
      picture.tip(
        tile,
        `${nameOfTile(tile)}: segment ${nth}, ${figureText(excessPs, 1)} ps of excess`,
      );
      return { ...tile, side: 1, ratio: ratio ?? NaN };
    }),
  );
  picture.shade(squares).trace([curve], THEMED.faintText, 1);
  if (worst !== null) picture.trace([chain[worst].tiles], THEMED.alternative, 3);
  return picture.finish("The worst segment is bold");
}
