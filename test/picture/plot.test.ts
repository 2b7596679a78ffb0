import { expect, test } from "vitest";
import { plotToSvg } from "../../server/src/picture/plot";

function yTicks(low, high) {
  const svg = plotToSvg({
    title: "T",
    x: { title: "X", scale: "linear" },
    y: { title: "Y", scale: "log" },
    series: [{ name: "S", points: [low, high].map((y, x) => ({ x, y })) }],
  });
  return [...svg.matchAll(/text-anchor="end"[^>]*>([^<]*)/g)].map(([, label]) => label);
}

test("a logarithmic axis has round ticks, however narrow its range", () => {
  expect(yTicks(1e-4, 0.1)).toEqual(["1e-4", "1e-3", "0.01", "0.1"]);
  expect(yTicks(0.16, 0.52)).toEqual(["0.2", "0.3", "0.4", "0.5", "0.6"]);
});
