import { beforeAll, describe, expect, test } from "vitest";
import { range } from "../../../server/src/base/arrays";
import { UNWATCHED } from "../../../server/src/base/progress";
import { Random } from "../../../server/src/base/random";
import { rowsOf } from "../../../server/src/base/rows";
import { checkPacking } from "../../../server/src/engine/cad/check/check-packing";
import { checkPlacement } from "../../../server/src/engine/cad/check/check-placement";
import { packedDesign } from "../../../server/src/engine/cad/design";
import { placeAnalytically } from "../../../server/src/engine/cad/place/analytic-start";
import { chooseGrid } from "../../../server/src/engine/cad/place/choose-grid";
import { HopTables } from "../../../server/src/engine/cad/place/hop-tables";
import { place } from "../../../server/src/engine/cad/place/place";
import { PlacementState } from "../../../server/src/engine/cad/place/placement-state";
import { blocksByNet, WireCost } from "../../../server/src/engine/cad/place/wire-cost";
import { WidthTrials } from "../../../server/src/engine/cad/route/widths";
import { packDesign } from "../../../server/src/runtime/build/pack-design";
import { architectureOf, buildOf, example, fabricText, inputOf } from "../../support/designs";
import { hardBlif } from "../../support/hard-blocks";

const packed = ({ read, architecture, settings }) =>
  packDesign(read.netlist, architecture, settings, (_, compute) => compute(UNWATCHED)).design;

let design;
beforeAll(
  async () => ({ bitstream: design } = await buildOf(example("uart"), { alternatives: 0 })),
);

test("the placer's running cost agrees with a recount after thousands of moves", () => {
  const random = new Random(3);
  const state = new PlacementState(design, design.placement.grid);
  state.scatter(random);
  const cost = new WireCost(blocksByNet(design.connections), state);
  let running = cost.total();
  for (let move = 0; move < 5000; move++) {
    const block = random.below(state.x.length);
    const [from, to] = [state.spotOf[block], state.spotNear(block, 4, random)];
    if (from === to) continue;
    const swap = [block, state.x[block], state.y[block], state.occupant[to]];
    state.put(swap[3], from);
    state.put(block, to);
    running += cost.propose(...swap);
    cost.commit(...swap);
  }
  expect(running).toBeCloseTo(new WireCost(blocksByNet(design.connections), state).total(), 3);
});

describe("a mesh, with one cell in each cluster", () => {
  const SIDE = 20;
  const cells = range(0, SIDE * SIDE);
  /** In the best placement each net spans a tile to the right and one upwards. */
  const LEAST = 2 * SIDE * (SIDE - 1);

  function mesh() {
    const net = (x, y) => (x < 0 || y < 0 ? [] : `n${y * SIDE + x}`);
    const lines = cells.map((cell) => {
      const [x, y] = [cell % SIDE, Math.floor(cell / SIDE)];
      const reads = [net(x - 1, y), net(x, y - 1), cell === 0 ? "a" : [], `n${cell}`].flat();
      return `.names ${reads.join(" ")} d${cell}\n${"1".repeat(reads.length)} 0\n.latch d${cell} n${cell} re clk 0`;
    });
    const blif = `.model mesh\n.inputs a clk\n.outputs n${cells.at(-1)}\n${lines.join("\n")}\n.end\n`;
    const whole = packed(inputOf(blif));
    const singly = whole.packing.flat().map((element) => [element]);
    return packedDesign(whole.architecture, whole.netlist, singly);
  }

  test("is untangled by the analytic start alone", () => {
    const design = mesh();
    const nets = blocksByNet(design.connections);
    const state = new PlacementState(design, chooseGrid(design));
    state.scatter(new Random(1));
    const scattered = new WireCost(nets, state).total();
    expect(scattered).toBeGreaterThan(10 * LEAST);
    expect(placeAnalytically(state, rowsOf(nets), UNWATCHED)).toBe(true);
    expect(checkPlacement({ ...design, placement: state.placement() })).toEqual([]);
    expect(new WireCost(nets, state).total()).toBeLessThan(scattered / 3);
  });

  test("ends near its best placement, where a random one takes over ten times the wire", () => {
    const design = mesh();
    const { placement } = place(design, 1, UNWATCHED);
    expect(new WireCost(blocksByNet(design.connections), placement).total()).toBeLessThan(
      2.5 * LEAST,
    );
  });
});

test("a hop takes longer the further it goes, and is as long to the left as to the right", () => {
  const tables = new HopTables(architectureOf(fabricText("k4-n4-full")), { width: 30, height: 30 });
  const seconds = (dx) => tables.seconds[tables.startOn() + tables.step(dx, 0)];
  // Its wires span four tiles. The last two hops reach beyond the part that is measured.
  const spans = [1, 9, 17, 25];
  for (const dx of spans) {
    expect(seconds(dx + 4)).toBeGreaterThan(seconds(dx));
    expect(seconds(-dx)).toBe(seconds(dx));
  }
});

test("elements that trade places in their blocks stay sound, and save wire", () => {
  const wires = { asPacked: 0, turned: 0 };
  for (const seed of [1, 2, 3]) {
    const design = packed(inputOf(hardBlif(seed, 300), {}, fabricText("k6-n8-hard")));
    const turned = { ...design, ...place(design, 1, UNWATCHED) };
    expect(checkPacking(turned)).toEqual([]);
    const wiresOf = (placed) => {
      const { paths } = new WidthTrials(placed, UNWATCHED).at(100);
      return new Set(paths.items).size;
    };
    wires.turned += wiresOf(turned);
    wires.asPacked += wiresOf({ ...turned, inside: design.inside });
  }
  expect(wires.turned).toBeLessThan(wires.asPacked);
});
