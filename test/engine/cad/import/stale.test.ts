// Files that were changed after VPR ran, and chips that do not carry what VPR routed.
import fc from "fast-check";
import { expect, test } from "vitest";
import { basePath } from "../../../../server/src/engine/cad/design";
import { chipWithDefects } from "../../../../server/src/engine/chip/chip";
import { switchBetween } from "../../../../server/src/engine/chip/defect-kinds";
import { readBack } from "../../../../server/src/engine/cya/read-back";
import { nodeCount } from "../../../../server/src/engine/fabric/graph";
import { netlistToBlif } from "../../../../server/src/engine/netlist/write-blif";
import { loadChip } from "../../../../server/src/runtime/load/load";
import { buildMixer, errorOf, MIXER, openMixer } from "../../../support/imports";
import { edited } from "../../../support/marked";

const PERFECT = chipWithDefects([]);
/** Every word that names the net at an input of a LUT, a latch or the hard block. */
const PINS = [
  ...MIXER.blif.matchAll(
    /(?<=^\.names .*)\b\w+(?= )|(?<=^\.latch |^\.latch .* re | [ab]\[\d\]=)\w+/gm,
  ),
];
const NETS = [...new Set([...PINS.map(([net]) => net), "spare", "odd"])];

test("a netlist with one pin rewired always gets an error at that pin", () => {
  expect(PINS).toHaveLength(61);
  const rewiring = (pin, net) => {
    if (net === pin[0]) return;
    const blif = MIXER.blif.slice(0, pin.index) + net + MIXER.blif.slice(pin.index + pin[0].length);
    expect(errorOf({ blif })).toMatchObject({
      code: "import-mismatch",
      source: { path: "m.blif" },
      span: { start: pin.index, end: pin.index + net.length },
    });
  };
  for (const pin of PINS)
    fc.assert(fc.property(fc.constant(pin), fc.constantFrom(...NETS), rewiring), {
      numRuns: 2,
      seed: pin.index,
    });
});

test.for([
  [
    "an added input",
    ".names p0 s0 c1\n11 1",
    ".names p0 s0 a2 c1\n111 1",
    "a2",
    /input 3 .* nothing in the packing/,
  ],
  [
    "a dropped input",
    ".names p0 s0 c1\n11 1",
    ".names p0 c1\n0 1",
    "c1",
    /"s0" in the packing, at a pin that/,
  ],
  [
    "swapped inputs",
    "late s4 a0 odd",
    "s4 late a0 odd",
    "s4",
    /"s4" in the netlist, and "late" in/,
  ],
  ["swapped latches", /n1( s1 .*\n.latch )n2/, "n2$1n1", "n2", /the input of the latch "s1"/],
  ["another edge", "late re", "late fe", "late", /falling edge/],
  [
    "a latch made a LUT",
    ".latch s5 late re clk 1",
    ".names s5 late\n0 1",
    "late",
    /".names" in the netlist/,
  ],
  ["an added output", "odd echo", "odd echo c3", "c3", /lacks the output "c3"/],
  [
    "swapped outputs",
    "p[1]=p1 p[2]=p2",
    "p[1]=p2 p[2]=p1",
    "p2",
    /drives "p2" in the netlist, and "p1"/,
  ],
  ["a pin left open", "a[1]=a1", "a[1]=unconn", "unconn", /"a\[1\]" of the "product"/],
])("%s is an error", ([, from, to, at, says]) => {
  expect(errorOf({ blif: edited(MIXER.blif, from, to) })).toMatchObject({
    code: "import-mismatch",
    at,
    message: expect.stringMatching(says),
  });
});

test("a cell with a .cname is known by it, also where its net has the name of a buffer behind it", async () => {
  const renamed = edited(
    MIXER.blif,
    /late s4 a0 odd(\n.*\n.*\n)/,
    "late s4 a0 inner$1.cname gate\n.conn inner odd\n",
  );
  const net = MIXER.net.replace(/name="odd"( instance="lut)/g, 'name="gate"$1');
  const { netlist } = (await buildMixer({ blif: renamed, net })).bitstream;
  expect(netlist.netNames[netlist.outputs.find(({ name }) => name === "odd").net]).toBe("inner");
});

test("an output that VPR swept away as constant is no error", () => {
  const blif = edited(
    MIXER.blif,
    "odd echo",
    "odd echo held\n.names one\n1\n.latch one held re clk 1",
  );
  expect(errorOf({ blif })).toBeUndefined();
});

const warningsOf = (replaced, settings) =>
  openMixer(replaced, settings)
    .diagnostics.filter(({ severity }) => severity !== "info")
    .map(({ code, source, message }) => `${code} in ${source.path}: ${message}`);

test.for([
  [
    "blif",
    "11- 1",
    "10- 1",
    /in m.net: m.blif .* Truth tables .* from m.blif, and the wiring.* m.net/,
  ],
  [
    "xml",
    "6e-10",
    "5e-10",
    /in m.net: m.xml .* inside blocks come from m.xml, .* switches .*rr_graph/,
  ],
  ["net", /$/, "<!-- -->", /in m.place: m.net is not/],
  ["place", /$/, "# moved", /in m.route: m.place is not/],
])("a changed .%s file draws one warning", ([kind, from, to, says]) => {
  const warnings = warningsOf({ [kind]: edited(MIXER[kind], from, to) });
  expect(warnings).toEqual([expect.stringMatching(/^import-outdated/)]);
  expect(warnings[0]).toMatch(says);
});

test("the files as they are draw no warning, nor with the line ends of Windows", () => {
  expect(warningsOf()).toEqual([]);
  const saved = Object.entries(MIXER).map(([kind, text]) => [kind, text.replace(/\r?\n/g, "\r\n")]);
  expect(warningsOf(Object.fromEntries(saved))).toEqual([]);
  expect(warningsOf({ route: MIXER.route.replaceAll(" ", "\u00a0") })).toEqual([]);
});

test.for([
  ["with the wiring of its blocks", (imported) => imported],
  ["as the first release stored it", (imported) => ({ ...imported, wiring: undefined })],
])("one damaged hop always changes the read-back of an import, %s", async ([, stored]) => {
  const { bitstream: built } = await buildMixer();
  const bitstream = { ...built, imported: stored(built.imported) };
  const { graph, connections } = bitstream;
  const blifOf = (damage, chip = PERFECT) => {
    const { configuration } = loadChip(bitstream, chip, { loader: "conventional" });
    damage(configuration);
    return netlistToBlif(readBack(bitstream, configuration, chip));
  };
  const intact = blifOf(() => {});
  expect(intact.replace(/.names broken\S*\n/, "")).toBe(netlistToBlif(bitstream.netlist));

  const hops = Array.from(connections.net).flatMap((net, connection) => {
    const path = [...basePath(bitstream, connection)];
    return path.slice(1).map((to, step) => ({ net, from: path[step], to }));
  });
  const drivers = fc.integer({ min: -1, max: nodeCount(graph) - 1 });
  const property = fc.property(fc.constantFrom(...hops), drivers, ({ net, from, to }, driver) => {
    const stuck = chipWithDefects([switchBetween(graph, from, to)]);
    expect(blifOf(() => {}, stuck)).not.toBe(intact);
    const isSameSignal = hops.some((hop) => hop.net === net && [hop.from, hop.to].includes(driver));
    if (!isSameSignal) expect(blifOf((memory) => (memory.driver[to] = driver))).not.toBe(intact);
  });
  fc.assert(property, { numRuns: 300, seed: 13 });
});

test("read-back takes each pin's signal from the wiring of its block, not from the netlist", async () => {
  const { bitstream } = await buildMixer();
  const { netlist } = bitstream;
  const luts = netlist.luts.map((lut) =>
    lut.inputs.length > 1 ? { ...lut, inputs: lut.inputs.map(() => 0) } : lut,
  );
  const { configuration } = loadChip(bitstream, PERFECT);
  const read = readBack({ ...bitstream, netlist: { ...netlist, luts } }, configuration, PERFECT);
  expect(read.luts.slice(0, luts.length)).toEqual(netlist.luts);
});
