import { readFileSync } from "node:fs";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { cardAt, simulate, transistorLine } from "../../bench/device/ngspice";
import { sizeSwitches } from "../../server/src/analyses/plan/switches/size-switches";
import { range } from "../../server/src/base/arrays";
import { readArchitecture } from "../../server/src/engine/fabric/read-architecture";
import { calibrate, evenChain } from "../../server/src/engine/plan/switches/calibrate";
import { DriverChain } from "../../server/src/engine/plan/switches/logical-effort";
import { data } from "../support/corpus";
import { architectureOf, fabricText } from "../support/designs";
import { spiceSwitch } from "../support/spice-switch";

const path = data("tech", "ptm-22nm.pm");
const card = cardAt(path, readFileSync(path, "utf8"), 22e-9);
const { technology, routing } = architectureOf(fabricText("k6-n8-spares"));
const [segment] = routing.segments;
const SIZES = range(0, 17).map((step) => 2 ** (step / 2));

const { nmos, pmos, supply } = technology;
const [GATE, DRAIN] = ["gateCapacitance", "drainCapacitance"].map((key) => nmos[key] + pmos[key]);

/** Four further switches read each tile. */
const wireLoad = (length, input) => length * (segment.capacitancePerTile + 4 * input[0] * GATE);
const timeWindow = (length, size) => 600e-12 + (length * 300e-12) / size;

/** A whole multiplexer of twelve inputs. */
function singleDriver(input, pass, length, size) {
  const switchBox = { input, output: [Math.sqrt(size), size] };
  return spiceSwitch({
    card,
    technology: { ...technology, switches: [{ pass, switchBox }] },
    supply,
    load: wireLoad(length, input),
    inputs: range(0, 12).map(() => new Float64Array(2 * input.length + 2)),
    output: new Float64Array(4),
  }).delay(timeWindow(length, size));
}

/** One path of it, ending in a transmission gate. Capacitors stand for the gates that are off. */
function tristateDriver(input, pass, length, size) {
  const lines = [`vdd vdd 0 ${supply}`];
  const pair = (width, from, to, isInverter) => {
    const [n, p] = isInverter ? [`${from} 0`, `${from} vdd`] : [`vdd ${from}`, `0 ${from}`];
    lines.push(
      `${transistorLine(card, `n${to}`, "nmos", `${to} ${n} 0`)} m=${width}`,
      `${transistorLine(card, `p${to}`, "pmos", `${to} ${p} vdd`)} m=${width}`,
      `c${to} ${to} 0 ${width * DRAIN}`,
    );
  };
  input.forEach((width, stage) => pair(width, `s${stage}`, `s${stage + 1}`, true));
  pair(pass, `s${input.length}`, "shared", false);
  pair(Math.sqrt(size), "shared", "middle", true);
  pair(size, "middle", "driven", true);
  pair(size, "driven", "wire", false);
  lines.push(
    `cidle shared 0 ${11 * pass * DRAIN}`,
    `cload wire 0 ${wireLoad(length, input) + 3 * length * size * DRAIN}`,
  );
  const span = timeWindow(length, size);
  const edge = (from, to) =>
    simulate(
      card,
      [...lines, `vin s0 0 pwl(0 ${from} 1p ${to})`],
      [`tran ${span / 400} ${span}`, `meas tran half when v(wire)=${supply / 2} cross=last`],
    )("half");
  return Math.max(edge(0, supply), edge(supply, 0));
}

test.each([
  ["single", 4, [1], 1],
  ["single", 1, [1], 1],
  ["single", 16, [1], 1],
  ["single", 4, [1, 3], 2],
  ["tristate", 4, [1], 1],
])("a %s driver of %d tiles, behind inverters %j, is sized near ngspice's best", (...row) => {
  const [driver, length, input, pass] = row;
  const chain = new DriverChain(calibrate(technology, input, pass, segment), length, driver);
  const circuit = driver === "single" ? singleDriver : tristateDriver;
  const psAt = (size) => 1e12 * circuit(evenChain(input), pass, length, size);
  const [chosen, sweep] = [psAt(chain.bestSize), SIZES.map(psAt)];
  const best = Math.min(...sweep, chosen);
  const figures = {
    size: chain.bestSize,
    "best of the sweep": SIZES[sweep.indexOf(Math.min(...sweep))],
    "model ps": chain.delayPs(chain.bestSize),
    "ngspice ps": chosen,
    "% above the best": 100 * (chosen / best - 1),
  };
  console.log(
    Object.entries(figures)
      .map(([name, value]) => `${name} ${value.toFixed(2)}`)
      .join(", "),
  );
  expect(chosen / best).toBeLessThan(1.1);
  // The sweep encloses the best size, and a careless one would fail.
  expect(Math.min(sweep[0], sweep.at(-1)) / best).toBeGreaterThan(1.1);
});

test("every architecture that we can build has its switches sized, by their own names", () => {
  const fabrics = glob
    .sync("*arch*/*.{arch,xml}", { cwd: data(), absolute: true })
    .flatMap((path) => {
      const source = { path, text: readFileSync(path, "utf8") };
      const architecture = readArchitecture(source).value;
      return architecture ? { source, sized: sizeSwitches(source, architecture, {}) } : [];
    });
  expect(fabrics.length).toBeGreaterThan(10);
  for (const { source, sized } of fabrics) {
    expect(sized.length, source.path).toBeGreaterThan(0);
    for (const { name, chain, driver } of sized) {
      expect(source.text.slice(driver.span.start, driver.span.end)).toContain(name);
      expect(chain.bestSize).toBeGreaterThan(1);
    }
  }
});
