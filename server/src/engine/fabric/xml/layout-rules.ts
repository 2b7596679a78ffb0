/** Where a VTR architecture puts its tiles: by the rules of a layout, or before VTR 8 by each block. */
import { named, tilesOf } from "../../../formats/arch-xml/blocks";
import { type Formula, valueOf } from "../../../formats/arch-xml/formula";
import { quoted } from "../../../formats/suggest";
import type { XmlElement } from "../../../formats/xml/element";
import type { Grid } from "../grid";
import { variablesOf } from "../tiled/lay-out";
import type { Region, Stretch } from "../tiled/tiling";
import { deviceName } from "./devices";
import { placesOf } from "./layout";
import { type Departures, formulaIn } from "./reading";

/** Without a tile, it keeps its places empty. */
export interface TileRule extends Region {
  readonly tile?: XmlElement;
  readonly priority: number;
}

type Axis = "x" | "y";

const VARIABLES = ["W", "H", "w", "h"];
const [EXTENT, SIZE] = [
  { x: "W", y: "H" },
  { x: "w", y: "h" },
];
/** Each may have to visit every place of the grid. */
const MAX_SPREADING_RULES = 1000;
/** The formulas of a layout that fits the design are tried on this one. */
const TRIAL_GRID = { width: 100, height: 100 };

const fromEnd = (axis: Axis, places: number): Formula => ["-", EXTENT[axis], places];
const between = (axis: Axis, start: Formula, end: Formula): Stretch => ({
  start,
  end,
  step: SIZE[axis],
  repeat: 0,
});
const whole = (axis: Axis): Stretch => between(axis, 0, fromEnd(axis, 1));
const core = (axis: Axis): Stretch => between(axis, 1, fromEnd(axis, 2));
const edges = (axis: Axis): Stretch[] => [0, fromEnd(axis, 1)].map((at) => between(axis, at, at));
const oneTileAt = (axis: Axis, start: Formula): Stretch =>
  between(axis, start, ["+", start, ["-", SIZE[axis], 1]]);

/** `along` is what the left and right edges cover. */
const rim = (along: Stretch): Region[] => [
  ...edges("x").map((x) => ({ x, y: along })),
  ...edges("y").map((y) => ({ x: core("x"), y })),
];

/** From attributes such as `startx` and `repeatx`. A line is one tile thick. */
export function stretchIn(
  place: XmlElement,
  axis: Axis,
  isLine: boolean,
  departures: Departures,
): Stretch {
  const given = (role: string, otherwise?: Formula): Formula =>
    formulaIn(place, role + axis, VARIABLES, departures, otherwise);
  const start = given(place.value(axis) ? "" : "start");
  return {
    start,
    end: isLine ? oneTileAt(axis, start).end : given("end", fromEnd(axis, 1)),
    step: given("incr", SIZE[axis]),
    repeat: given("repeat"),
  };
}

function regionsOf(place: XmlElement, departures: Departures): Region[] {
  const { tag } = place;
  if (tag === "perimeter") return rim(whole("y"));
  if (tag === "corners") return edges("x").flatMap((x) => edges("y").map((y) => ({ x, y })));
  return [
    {
      x: stretchIn(place, "x", tag === "col" || tag === "single", departures),
      y: stretchIn(place, "y", tag === "row" || tag === "single", departures),
    },
  ];
}

export function rulesOfLayout(
  root: XmlElement,
  layout: XmlElement,
  fixed: Grid | undefined,
  departures: Departures,
): TileRule[] {
  const dies = layout.all("layer");
  if (dies.length > 1) {
    const message = `The layout ${quoted(deviceName(layout))} has ${dies.length} layers, and our flow builds a single die.`;
    departures.unsupported(dies[1].name, message);
  }
  for (const { tag, name } of dies.length > 0 ? layout.children : []) {
    if (tag !== "layer" && tag !== "interposer_cut")
      departures.replaced(name, "This is passed over, as it stands outside the <layer>.");
  }
  const places = placesOf(layout);
  if (places.filter(({ tag }) => tag !== "single").length > MAX_SPREADING_RULES)
    departures.unsupported(
      layout.name,
      `A layout has at most ${MAX_SPREADING_RULES} rules besides <single>.`,
    );
  const tiles = tilesOf(root);
  return places.flatMap((place) => {
    const tile = named(tiles, place.text("type"));
    return regionsOf(place, departures).map((region) => {
      const rule = { ...region, tile, priority: place.number("priority") };
      tryRule(place, rule, fixed ?? TRIAL_GRID, departures);
      return rule;
    });
  });
}

function tryRule(place: XmlElement, rule: TileRule, grid: Grid, departures: Departures): void {
  const [width, height] = ["width", "height"].map((side) => rule.tile?.number(side, 1) ?? 1);
  const values = variablesOf(grid, { width, height });
  for (const axis of ["x", "y"] as const) {
    const { start, end, step, repeat } = rule[axis];
    if (![start, end, step, repeat].every((formula) => Number.isFinite(valueOf(formula, values))))
      departures.unsupported(place.name, `A formula for ${axis} divides by 0.`);
    else if (valueOf(step, values) < values[SIZE[axis]])
      departures.replaced(
        place.at(`incr${axis}`),
        "The tiles would overlap, so they are built side by side.",
      );
  }
}

/** A file that does not say so has its pads on the rim and its clusters in the core. */
export function rulesOfBlocks(
  root: XmlElement,
  pad: XmlElement | undefined,
  cluster: XmlElement | undefined,
): TileRule[] {
  const places = tilesOf(root).flatMap((tile) =>
    (tile.find("gridlocations")?.children ?? []).map((place) => ({ tile, place })),
  );
  const rulesFor = (
    type: string | undefined,
    tile?: XmlElement,
    place?: XmlElement,
  ): TileRule[] => {
    const priority = place?.number("priority") ?? 0;
    if (type === "perimeter")
      return rim(core("y")).map((region) => ({
        ...region,
        tile,
        priority: Number.MAX_SAFE_INTEGER,
      }));
    if (!place || type === "fill") return [{ x: core("x"), y: core("y"), tile, priority }];
    const thousandths = Math.round(1000 * place.number("pos"));
    const share: Formula = ["/", ["+", ["*", thousandths, fromEnd("x", 2)], 500], 1000];
    const start: Formula = type === "rel" ? ["max", 1, share] : place.number("start");
    const end: Formula = ["+", start, (tile?.number("width", 1) ?? 1) - 1];
    const x = { ...between("x", start, end), repeat: place.number("repeat") };
    // What a tall block leaves over of its column stays empty.
    return [undefined, tile].map((held) => ({ x, y: core("y"), tile: held, priority }));
  };
  const implied = (type: string, tile?: XmlElement): TileRule[] =>
    tile && !places.some(({ place }) => place.text("type") === type) ? rulesFor(type, tile) : [];
  return [
    ...implied("fill", cluster),
    ...places.flatMap(({ tile, place }) => rulesFor(place.text("type"), tile, place)),
    ...implied("perimeter", pad),
  ];
}
