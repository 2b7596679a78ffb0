import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { DARK, LIGHT, THEMED } from "../../server/src/picture/palette";
import { histogramAsBars } from "../../server/src/picture/plots/histogram";
import { plotOption, plotToSvg } from "../../server/src/picture/plots/plot";
import { pictureToSvg } from "../../server/src/picture/svg";

const linear = (title = "") => ({ title, scale: "linear" });
const seriesOf = (name, ...ys) => ({ name, points: ys.map((y, x) => ({ x, y })) });
const plot = (series, more = {}) => ({
  title: "T",
  x: linear("X"),
  y: linear("Y"),
  series,
  ...more,
});

/** Throws unless it is well-formed XML. */
function elementsOf(svg) {
  const [parser, elements] = [new SaxesParser(), []];
  parser.on("opentag", ({ name, attributes }) => elements.push({ name, ...attributes, text: "" }));
  parser.on("text", (text) => elements.length > 0 && (elements.at(-1).text += text.trim()));
  parser.write(svg).close();
  return elements;
}

const textsOf = (drawn) =>
  elementsOf(plotToSvg(drawn)).flatMap(({ name, text }) => (name === "text" ? text : []));

/** The left and right edges of the bars, with their colours. */
function barsOf(drawn) {
  return elementsOf(plotToSvg(drawn)).flatMap(({ d = "", fill, ecmeta_ssr_type: role }) => {
    const [, left, width] = (role === "chart" && /^M([\d.]+) [\d.]+l([\d.]+) 0/.exec(d)) || [];
    return left ? { left: Number(left), right: Number(left) + Number(width), fill } : [];
  });
}

test("a logarithmic axis has round ticks however narrow its range, and leaves out what it cannot show", () => {
  const texts = textsOf(plot([seriesOf("S", 1e-4, 0, 0.1)], { y: { title: "Y", scale: "log" } }));
  expect(texts).toEqual(expect.arrayContaining(["1e-4", "1e-3", "0.01", "0.1"]));
  const narrow = textsOf(
    plot([seriesOf("S", 0.16, 0.52)], {
      x: { ...linear(), categories: ["a", "b"] },
      y: { title: "Y", scale: "log" },
    }),
  );
  expect(narrow.filter((text) => /\d/.test(text))).toEqual(["0.2", "0.3", "0.4", "0.5", "0.6"]);
});

test("300,000 points with intervals make a small file", () => {
  const points = Array.from({ length: 300_000 }, (_, x) => ({ x, y: x, low: x - 9, high: x + 9 }));
  const svg = plotToSvg(plot([{ name: "S", points }]));
  expect(elementsOf(svg).filter(({ name }) => name === "polygon")).toHaveLength(1);
  expect(svg.length).toBeLessThan(200_000);
});

test("the bars of several series stand side by side", () => {
  const x = { ...linear(), categories: ["a", "b"] };
  const bars = barsOf(plot([seriesOf("S", 1, 2), seriesOf("R", 2, 1), seriesOf("Q", 3, 3)], { x }));
  bars.sort((a, b) => a.left - b.left);
  expect(bars).toHaveLength(6);
  bars.slice(1).forEach(({ left }, at) => expect(left).toBeGreaterThan(bars[at].right - 0.2));
});

test("bars on a logarithmic axis stand on its foot, also below 1", () => {
  const [x, y] = [
    { ...linear(), categories: ["a", "b"] },
    { title: "", scale: "log" },
  ];
  const [small, large] = elementsOf(plotToSvg(plot([seriesOf("S", 1e-4, 1e-2)], { x, y })))
    .filter(({ ecmeta_ssr_type }) => ecmeta_ssr_type === "chart")
    .map(({ d }) => /^M\S+ ([\d.]+)l\S+ 0l0 (-?[\d.]+)/.exec(d).slice(1).map(Number));
  expect(small[0]).toBe(large[0]);
  expect(small[1]).toBeLessThan(0);
  expect(large[1]).toBeLessThan(small[1]);
});

test("a method keeps its colour, as a curve among any others and as a bar", () => {
  const methods = ["nominal", "oblivious", "CYA"];
  const colorAmong = (...names) =>
    plotOption(
      plot(
        names.map((name) => seriesOf(name, 1)),
        { methods },
      ),
      LIGHT,
      480,
    ).series.map(({ color }) => color);
  const [nominal, , cya] = colorAmong(...methods);
  expect(colorAmong("CYA")).toEqual([cya]);
  expect(colorAmong("other", "CYA", "nominal").slice(1)).toEqual([cya, nominal]);
  expect(new Set(colorAmong("other", "CYA", "nominal")).size).toBe(3);
  const x = { ...linear(), categories: ["CYA", "nominal"] };
  expect(barsOf(plot([seriesOf("S", 1, 2)], { x, methods })).map(({ fill }) => fill)).toEqual([
    cya,
    nominal,
  ]);
});

test.each([[[1, 1, 2, 5, 9, 10, 10]], [[4, 4]], [[]]])(
  "a histogram of %j counts each value once",
  (values) => {
    const histogram = {
      kind: "histogram",
      title: "T",
      x: linear(),
      counted: "Chips",
      series: [{ name: "S", values }],
    };
    const [{ points }] = histogramAsBars(histogram).series;
    expect(points.reduce((total, { y }) => total + y, 0)).toBe(values.length);
    expect(textsOf(histogram)).toContain("Chips");
  },
);

test("a heat map shades each cell that has a value, and its tooltip gives the value", () => {
  const axis = (title, ...categories) => ({ title, categories });
  const cells = [
    [0, null],
    [0.5, 1],
  ];
  const map = {
    kind: "heatMap",
    title: "T",
    x: axis("Way", "0", "1"),
    y: axis("Set", "a", "b"),
    value: { title: "Use", scale: "percent" },
    cells,
  };
  const fills = elementsOf(plotToSvg(map)).filter((one) => one.ecmeta_ssr_type === "chart");
  expect(new Set(fills.map(({ fill }) => fill)).size).toBe(3);
  const { tooltip } = plotOption(map, LIGHT, 480).series;
  expect(tooltip.formatter({ dataIndex: 1 })).toBe("Way: 0\nSet: b\nUse: 50%");
});

test("a user's name stays text", () => {
  const name = '</text><script>"$&{a}';
  const drawn = plot([seriesOf(name, 1), seriesOf("b\u0001", 2)], { title: name });
  expect(textsOf(drawn).filter((text) => text === name)).toHaveLength(2);
});

test("a picture takes the colours of its theme", () => {
  const shapes = [THEMED.defect, THEMED.ramp[2]].map((color) => ({
    kind: "boxes",
    color,
    at: [0, 0, 1, 1],
  }));
  const svg = pictureToSvg({ title: "T", width: 9, height: 9, shapes }, DARK);
  expect(elementsOf(svg).flatMap(({ fill }) => fill ?? [])).toEqual([
    DARK.background,
    DARK.defect,
    DARK.ramp[2],
  ]);
});

test("a plot's bytes do not depend on what was drawn before, and its classes are its own", () => {
  const [first, other, again] = [1, 2, 1].map((y) => plotToSvg(plot([seriesOf("a", y, 3)])));
  const classesOf = (svg) => elementsOf(svg).flatMap((element) => element.class ?? []);
  expect(again).toBe(first);
  expect(classesOf(first).length).toBeGreaterThan(0);
  expect(classesOf(other).filter((name) => classesOf(first).includes(name))).toEqual([]);
});
