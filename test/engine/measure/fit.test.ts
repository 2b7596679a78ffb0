import { deviation, mean, variance } from "d3-array";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  drawn,
  fitOf,
  lattice,
  normal,
  syntheticDie,
  syntheticWafer,
  tableOf,
} from "../../../bench/synthetic-maps";
import { range } from "../../../server/src/base/arrays";
import { Random } from "../../../server/src/base/random";
import {
  cosineDictionary,
  listedDictionary,
  templateValues,
} from "../../../server/src/engine/measure/fit/dictionaries";
import { Pursuit } from "../../../server/src/engine/measure/fit/pursuit";
import { layoutOf } from "../../../server/src/engine/measure/fit/site-layout";
import { siteMapsOf } from "../../../server/src/engine/measure/fit/site-maps";
import { TemplateSearch } from "../../../server/src/engine/measure/fit/template-search";
import { parseTemplate } from "../../../server/src/formats/process/template-names";

describe.each([
  [9, 14],
  [16, 7],
])("on %d by %d sites with holes, the fast methods agree with the direct ones", (columns, rows) => {
  const random = new Random(columns);
  const readings = range(0, 3).flatMap((map) =>
    lattice(columns, rows)
      .filter((_, at) => at % 11 !== 5 && random.below(8) > 0)
      .map((site) => ({
        ...site,
        map,
        class: 0,
        element: "",
        value: Number(site.x > 4) + normal(random),
      })),
  );
  const { maps } = siteMapsOf(readings);
  const weights = maps.values.map((values) =>
    values.map((value) => (Number.isNaN(value) ? 0 : 0.2 + random.unit())),
  );
  const fast = cosineDictionary(maps.layout);
  const direct = listedDictionary(range(0, fast.size).map(fast.template), maps.layout);

  test.each([false, true])("in their products (of squares: %s)", (ofSquares) => {
    const [a, b] = [fast, direct].map((dictionary) => dictionary.products(weights[0], ofSquares));
    expect(a).toHaveLength(columns * rows);
    expect(Math.max(...a.map((value, at) => Math.abs(value - b[at])))).toBeLessThan(1e-8);
  });

  test("in their choice, and LSQR with a QR decomposition in their weights", () => {
    const [a, b] = [fast, direct].map((dictionary) => {
      const pursuit = new Pursuit(maps, weights);
      pursuit.add({ family: "constant" });
      const search = new TemplateSearch(pursuit, dictionary, 1e-12, "eager");
      for (let count = 0; count < 20; count++) search.grow();
      return pursuit;
    });
    expect(a.terms).toHaveLength(21);
    expect(a.terms).toEqual(b.terms);
    const templates = [parseTemplate("cos(0,0)"), ...a.terms.slice(1)].map((term) =>
      templateValues(term, maps.layout),
    );
    weights.forEach((own, map) => {
      const matrix = Array.from(own, (weight, site) =>
        templates.map((values) => weight * values[maps.positionOf[site]]),
      );
      const target = Array.from(own, (weight, site) => weight && weight * maps.values[map][site]);
      const exact = solve(new Matrix(matrix), Matrix.columnVector(target)).getColumn(0);
      a.termWeights(a.coefficients[map]).forEach((weight, at) =>
        expect(Math.abs(weight - exact[at])).toBeLessThan(1e-8),
      );
    });
  });
});

test.each([
  [{ xx: 2, y: -1, "edge1.left": 0.5, centre2: 0.7 }],
  [{ "cos(3,1)": 1, "cos(0,7)": -0.6, "cos(9,4)": 0.3 }],
  [{ xy: 1, "edge2.topRight": 0.4, "cos(5,5)": 0.2 }],
])("the sparse map %j is recovered exactly if it has no noise", async (truth) => {
  const sites = lattice(14, 12);
  const columns = Object.entries(truth).map(([name, weight]) =>
    templateValues(parseTemplate(name), layoutOf(sites)).map((value) => weight * value),
  );
  const values = sites.map((_, at) => columns.reduce((total, column) => total + column[at], 5));
  const { templates, outliers, systematicShare } = await fitOf(tableOf(sites, [values]));
  expect(
    Object.fromEntries(templates.map(({ name, mean }) => [name, Number(mean.toFixed(8))])),
  ).toEqual({ constant: 5, ...truth });
  expect(outliers).toEqual([]);
  expect(systematicShare).toBeCloseTo(1, 8);
});

test.each([
  ["wafer", syntheticWafer(), "physical"],
  ["die with a step", syntheticDie(), "dct"],
])(
  "over 50 draws of the paper's %s, the share is within 5 points, and 8 above the quadratic's",
  async (_, map, templates) => {
    const shareBy = async (templates) => {
      const tables = range(1, 51).map((seed) => tableOf(map.sites, [drawn(map, new Random(seed))]));
      return mean(
        await Promise.all(tables.map((table) => fitOf(table, { templates }))),
        (fit) => fit.systematicShare,
      );
    };
    const share = await shareBy(templates);
    expect(Math.abs(share - map.share)).toBeLessThan(0.05);
    expect(share - (await shareBy("quadratic"))).toBeGreaterThan(0.08);
  },
);

test("outliers are found, however gross, and leave the shares alone", async () => {
  const map = syntheticDie();
  const values = drawn(map, new Random(1));
  const clean = await fitOf(tableOf(map.sites, [values]));
  const table = tableOf(map.sites, [
    values
      .with(3, values[3] + 3)
      .with(100, 99999)
      .with(200, -4),
  ]);
  const { outliers, systematicShare } = await fitOf(table);
  expect(outliers.map(({ x, y }) => ({ x, y }))).toEqual([3, 100, 200].map((at) => map.sites[at]));
  expect(Math.abs(systematicShare - clean.systematicShare)).toBeLessThan(0.03);
  expect((await fitOf(table, { outliers: false })).systematicShare).toBeLessThan(0.1);
});

test("the steps of a coarse instrument are no outliers, and equal readings have no variance", async () => {
  const [sites, random] = [lattice(10, 10), new Random(2)];
  expect(
    (await fitOf(tableOf(sites, [sites.map(() => 40 + Math.round(0.4 * normal(random)))])))
      .outliers,
  ).toEqual([]);
  const flat = await fitOf(tableOf(sites, [sites.map(() => 3), sites.map(() => 3)]));
  expect(Object.values(flat.variances).map((value) => value.toFixed(9))).toEqual(
    range(0, 3).map(() => "0.000000000"),
  );
});

test("a missing reading is missing, and not zero", async () => {
  const sites = lattice(8, 8);
  const chips = [0, 1].map((chip) => sites.map(({ x }, at) => (at % 5 === chip ? "" : 100 + x)));
  const { missing, variances, outliers } = await fitOf(tableOf(sites, chips));
  expect([missing, outliers]).toEqual([26, []]);
  expect(variances.dieRandom).toBeLessThan(1e-9);
});

test("balanced levels get the variances of the analysis of variance", async () => {
  const random = new Random(3);
  const lots = range(0, 6).map(() => {
    const lot = 2 * normal(random);
    return range(0, 4)
      .map(() => lot + normal(random))
      .map((wafer) => range(0, 5).map(() => wafer + 0.5 * normal(random)));
  });
  const rows = lots.flatMap((wafers, lot) =>
    wafers.flatMap((sites, wafer) => sites.map((value, x) => [lot, wafer, x, 0, value])),
  );
  const { variances } = await fitOf(`lot,wafer,x,y,value\n${rows.join("\n")}`, {
    templates: "none",
  });
  const ofSites = mean(lots.flat(), (sites) => variance(sites));
  const ofWaferMeans = mean(lots, (wafers) => variance(wafers, (sites) => mean(sites)));
  expect(variances).toEqual({
    lot: expect.closeTo(variance(lots, (wafers) => mean(wafers.flat())) - ofWaferMeans / 4, 3),
    wafer: expect.closeTo(ofWaferMeans - ofSites / 5, 3),
    waferRandom: expect.closeTo(ofSites, 3),
  });
});

test("all six shares come apart, with classes and a die that stands out", async () => {
  const random = new Random(4);
  const [dies, sites] = [lattice(5, 5), lattice(4, 4)];
  const [lots, wafers] = [
    range(0, 4).map(() => 2 * normal(random)),
    range(0, 16).map(() => normal(random)),
  ];
  const inDie = ({ x, y }) => 0.5 * y + (x % 2 ? 1 : 0);
  const rows = wafers.flatMap((ofWafer, wafer) =>
    dies.flatMap((die, at) => {
      const level =
        lots[wafer % 4] +
        ofWafer +
        0.8 * die.x +
        0.6 * normal(random) +
        (wafer + at === 0 ? 30 : 0);
      return sites.map((site) => [
        wafer % 4,
        wafer,
        die.x,
        die.y,
        site.x,
        site.y,
        site.x % 2 ? "dense" : "sparse",
        level + inDie(site) + 0.4 * normal(random),
      ]);
    }),
  );
  const { variances, shares, templates, outliers } = await fitOf(
    `lot,wafer,dieX,dieY,x,y,class,value\n${rows.join("\n")}`,
  );
  const wafer = mean(lots, (_, lot) => variance(wafers.filter((_, at) => at % 4 === lot)));
  const lot =
    deviation(lots, (own, at) => own + mean(wafers.filter((_, other) => other % 4 === at))) ** 2 -
    wafer / 4;
  const truth = {
    lot,
    wafer,
    waferSpatial: variance(dies, ({ x }) => 0.8 * x),
    waferRandom: 0.36,
    dieSpatial: variance(sites, inDie),
    dieRandom: 0.16,
  };
  expect(Object.keys(shares)).toEqual(Object.keys(truth));
  for (const [part, expected] of Object.entries(truth))
    expect(Math.abs(variances[part] / expected - 1), part).toBeLessThan(0.15);
  expect(templates.find(({ name }) => name === "class sparse").mean).toBeCloseTo(-1, 1);
  expect(outliers.filter(({ x }) => x === undefined)).toMatchObject([
    { wafer: "0", dieX: 1, dieY: 1 },
  ]);
});

test.each([
  ["quadratic", 6, 7],
  ["dct", 9, 10],
  ["none", 1, 2],
  ["physical", 0, 10],
])("--templates %s refuses %d readings, and asks for %d", async (templates, readings, needed) => {
  const sites = lattice(4, 4);
  const table = (count) => tableOf(sites, [sites.map((_, at) => (at < count ? Math.sin(at) : ""))]);
  await expect(fitOf(table(readings), { templates })).rejects.toThrow(`needs ${needed}`);
  expect((await fitOf(table(needed), { templates })).variances.dieRandom).toBeGreaterThan(0);
});
