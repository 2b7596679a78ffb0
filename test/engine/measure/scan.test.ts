import { mean } from "d3-array";
import { describe, expect, test } from "vitest";
import { largest, range, sum } from "../../../server/src/base/arrays";
import { UNWATCHED } from "../../../server/src/base/progress";
import { mix, Random, toUnit } from "../../../server/src/base/random";
import { basePath } from "../../../server/src/engine/cad/design";
import { stageDelay } from "../../../server/src/engine/cad/timing/elmore";
import { longestArrivals } from "../../../server/src/engine/cad/timing/longest-paths";
import { coreTileOf } from "../../../server/src/engine/chip/delay-scale";
import { edgeBetween } from "../../../server/src/engine/fabric/graph";
import { AffineForm } from "../../../server/src/engine/measure/scan/affine";
import {
  hilbertOrder,
  pseudoHilbert,
  snakeOrder,
} from "../../../server/src/engine/measure/scan/curves";
import {
  longestPathBounds,
  PARAMETER_RANGES,
} from "../../../server/src/engine/measure/scan/path-bounds";
import { centreOfTiles, logGainOf } from "../../../server/src/engine/measure/scan/scan-chain";
import { buildOf, example } from "../../support/designs";
import { modelOf, pointOf } from "../../support/measure";

const stepsOf = (tiles) =>
  tiles.slice(1).map(({ x, y }, at) => Math.abs(x - tiles[at].x) + Math.abs(y - tiles[at].y));
const tilesOf = (width, height) =>
  range(0, width * height).map((at) => ({ x: 1 + (at % width), y: 1 + Math.floor(at / width) }));

describe("the curve", () => {
  test("visits each tile of every rectangle up to 64 by 64 once, by unit steps", () => {
    const isSound = ({ x: width, y: height }) => {
      const curve = pseudoHilbert(width, height);
      const seen = new Uint8Array(width * height);
      const isNew = ({ x, y }) =>
        x >= 0 && x < width && y >= 0 && y < height && !seen[y * width + x]++;
      return (
        curve.length === seen.length &&
        curve.every(isNew) &&
        stepsOf(curve).every((step) => step === 1)
      );
    };
    expect(tilesOf(64, 64).filter((size) => !isSound(size))).toEqual([]);
  });

  test("of a square of 32 fills one square of 8 after another", () => {
    const squares = pseudoHilbert(32, 32).map(({ x, y }) => `${x >> 3} ${y >> 3}`);
    expect(squares.filter((square, at) => square !== squares[at - (at % 64)])).toEqual([]);
  });

  test("goes round hard columns and blocks, and jumps only between rectangles", () => {
    const free = tilesOf(14, 12).filter(({ x, y }) => x % 5 !== 0 && !(x > 11 && y > 4 && y < 8));
    const order = hilbertOrder(free);
    const names = (tiles) => tiles.map(({ x, y }) => `${x} ${y}`).sort();
    expect(names(order)).toEqual(names(free));
    expect(stepsOf(order).filter((step) => step > 1).length).toBeLessThanOrEqual(4);
  });
});

test("on 32 by 32 tiles, Hilbert's curve misses a slow spot by at most half the snake's distance", () => {
  const model = modelOf("slow-spot", { width: 32, height: 32 });
  const chips = range(0, 100).map((chip) => [
    model.spotsOf(1, chip)[0],
    model.levelsOf(1, chip).lut,
  ]);
  for (const segments of [16, 64]) {
    const [hilbert, snake] = [hilbertOrder, snakeOrder].map((orderOf) => {
      const [order, size] = [orderOf(tilesOf(32, 32)), 1024 / segments];
      const parts = range(0, segments).map((nth) => order.slice(nth * size, (nth + 1) * size));
      const found = chips.map(([spot, levels]) => {
        const excesses = parts.map((tiles) =>
          sum(tiles.map(({ x, y }) => 300 * (levels[32 * y + x - 33] - 1))),
        );
        const { x, y } = centreOfTiles(parts[excesses.indexOf(largest(excesses))]);
        return [Math.hypot(x - spot.x, y - spot.y), logGainOf(excesses, 1.6)];
      });
      return { miss: mean(found, ([miss]) => miss), gain: mean(found, ([, gain]) => gain) };
    });
    expect(hilbert.miss).toBeLessThan(snake.miss / 2);
    expect(hilbert.gain).toBeGreaterThan(snake.gain);
  }
});

describe("affine forms", () => {
  const formOf = (centre, ...weights) => new AffineForm(centre, new Map(weights.entries()));

  test("of Equation 5 span [6, 14] and [12, 28], and their sum [24, 36]", () => {
    const [x, y] = [formOf(10, 2, 1, 0, -1), formOf(20, -3, 0, 1, 4)];
    expect([x, y, x.plus(y)].map(({ low, high }) => [low, high])).toEqual([
      [6, 14],
      [12, 28],
      [24, 36],
    ]);
  });

  test("enclose products, powers and maxima, at any values of their symbols", () => {
    const random = new Random(2);
    const signed = () => 2 * random.unit() - 1;
    for (let round = 0; round < 500; round++) {
      const [x, y] = [0, 1].map(() => formOf(4 + signed(), signed(), signed()));
      const symbols = [signed(), Math.sign(signed())];
      const at = ({ centre, weights }) =>
        centre + sum(symbols.map((symbol, nth) => symbol * weights.get(nth)));
      const results = [
        [x.times(y), at(x) * at(y)],
        [x.toPower(-1), 1 / at(x)],
        [x.toPower(0.25).max(y.scaled(0.35)), Math.max(at(x) ** 0.25, 0.35 * at(y))],
        [x.max(y), Math.max(at(x), at(y))],
      ];
      for (const [form, value] of results) {
        const outside = [
          form.low - value,
          value - form.high,
          Math.abs(value - at(form)) - form.rest,
        ];
        expect(Math.max(...outside)).toBeLessThan(1e-9);
      }
    }
  });

  test("bound a design's longest path for every sample within the ranges, and closely", async () => {
    const built = await buildOf(example("uart"), { alternatives: 0 });
    const { graph, timingGraph, connections } = built.bitstream;
    const { low, high } = longestPathBounds(pointOf(built).nominalDesign, UNWATCHED);
    /** `symbolOf` takes a tile and a parameter's name. Logic goes as that of one tile. */
    const periodWith = (symbolOf) => {
      const delays = Float64Array.from(connections.net, (_, connection) => {
        const path = [...basePath(built.bitstream, connection)];
        const steps = path.slice(1).map((to, at) => {
          const tile = coreTileOf(
            { kind: "switch", site: graph.site[path[at]], other: graph.site[to] },
            graph.grid,
          );
          const [L, W, H, T, B] = ["length", "width", "height", "thickness", "buffer"].map(
            (name) => 1 + PARAMETER_RANGES[name] * symbolOf(tile, name),
          );
          const through = graph.switches[graph.switchType[edgeBetween(graph, path[at], to)]];
          const load =
            (graph.capacitance[to] *
              (W / H + 0.77 + 1.06 * (W / H) ** 0.25 + 1.06 * (T / H) ** 0.5)) /
            3.89;
          return stageDelay(
            { ...through, delay: B * through.delay },
            (graph.resistance[to] * L) / (W * T),
            load,
          );
        });
        return sum(steps);
      });
      const slower = (times) => times.map((time) => time * (1 + 0.05 * symbolOf(0, "logic")));
      const varied = {
        ...timingGraph,
        delay: slower(timingGraph.delay),
        launch: slower(timingGraph.launch),
      };
      return longestArrivals(varied, delays).criticalPath;
    };
    const corners = [-1, 1].map((sign) =>
      periodWith((_, name) => (name === "height" ? -sign : sign)),
    );
    const samples = range(0, 40).map((seed) =>
      periodWith(
        (tile, name) =>
          2 * toUnit(mix(mix(seed, tile), name.charCodeAt(0) + 256 * name.length)) - 1,
      ),
    );
    expect([...corners, ...samples].filter((period) => period < low || period > high)).toEqual([]);
    expect((high - low) / (corners[1] - corners[0])).toBeLessThan(1.2);
  });
});
