// Random designs with several clocks, random constraints, and a slow timer that walks every path.
import { Random } from "../../server/src/base/random";
import { randomBlif } from "./designs";

const NETS = ["clk", "clk2", "clk3"];

export function blifWithClocks(seed, luts) {
  const random = new Random(seed);
  const extra = [0, 1, 2].map(
    (at) => `.latch n${luts - 1 - at} r${at} re ${NETS[at]} 0\n.outputs r${at}\n`,
  );
  return randomBlif(seed, luts)
    .replace(".inputs clk", `.inputs ${NETS.join(" ")}`)
    .replace(/ re clk /g, () => ` re ${NETS[random.below(3)]} `)
    .replace(".end", `${extra.join("")}.end`);
}

/** The text, and the same as a list that the slow timer reads. Times are in whole picoseconds. */
export function randomConstraints(seed, { netNames, inputs, outputs, latches }) {
  const random = new Random(seed);
  const pick = (list) => list[random.below(list.length)];
  const ns = (ps) => ps / 1000;
  const clocks = [...NETS.filter((_, at) => at === 0 || random.below(5) > 0), "board"].map(
    (name) => ({
      name,
      period: pick([400, 600, 1000, 1500, 2000]),
      rise: pick([0, 0, 150, 300]),
    }),
  );
  const lines = clocks.map(
    ({ name, period, rise }) =>
      `create_clock -period ${ns(period)} -waveform {${ns(rise)} ${ns(rise + period / 4)}} ${name === "board" ? "-name " : ""}${name}`,
  );
  const rules = [];
  const add = (rule, line) => (rules.push(rule), lines.push(line));
  for (const [kind, names] of [
    ["input", inputs.map((net) => netNames[net])],
    ["output", outputs.map(({ name }) => name)],
  ])
    for (const port of names.filter(() => random.below(4) > 0)) {
      const [clock, value] = [pick(clocks).name, random.below(500) - 100];
      add(
        { kind, port, clock, value },
        `set_${kind}_delay -clock ${clock} -max ${ns(value)} [get_ports {${port}}]`,
      );
    }
  for (let left = random.below(9); left > 0; left--) {
    const [from, to] = [0, 1].map(() => (random.below(4) ? pick(clocks).name : undefined));
    const ends = `${from ? ` -from [get_clocks {${from}}]` : ""}${to ? ` -to [get_clocks {${to}}]` : ""}`;
    const [value, cycles, clock] = [50 + random.below(900), 2 + random.below(2), pick(clocks).name];
    const pin = `${netNames[pick(latches).output]}.D[0]`;
    const side = pick(["", "-early", "-late"]);
    pick([
      () => from && to && add({ kind: "false", from, to }, `set_false_path${ends}`),
      () =>
        from &&
        to &&
        from !== to &&
        add(
          { kind: "apart", from, to },
          `set_clock_groups -asynchronous -group {${from}} -group {${to}}`,
        ),
      () => add({ kind: "max", from, to, value }, `set_max_delay ${ns(value)}${ends}`),
      () =>
        add(
          { kind: "cycles", from, to, value: cycles },
          `set_multicycle_path -setup${ends} ${cycles}`,
        ),
      () =>
        add(
          { kind: "pin", pin, value: cycles },
          `set_multicycle_path -to [get_pins {${pin}}] ${cycles}`,
        ),
      () =>
        add(
          { kind: "margin", from, to, value: value >> 2 },
          `set_clock_uncertainty${ends} ${ns(value >> 2)}`,
        ),
      () =>
        add(
          { kind: "latency", clock, side, value },
          `set_clock_latency -source ${side} ${ns(value)} [get_clocks {${clock}}]`,
        ),
    ])();
  }
  return { text: lines.join("\n"), clocks, rules };
}

function timeBetween(launch, capture) {
  let least = Infinity;
  for (let leaves = launch.rise; leaves < 30_000; leaves += launch.period)
    for (let arrives = capture.rise; arrives < 33_000; arrives += capture.period)
      if (arrives > leaves) least = Math.min(least, arrives - leaves);
  return least;
}

/** Every timed path with its nets, delay and slack in picoseconds. It uses no timing graph. */
export function everyPath(
  { netlist, packing, connections, architecture },
  routed,
  { clocks, rules },
) {
  const { netNames, luts, latches, inputs, outputs } = netlist;
  const { delays } = architecture;
  const last = (kind, applies) => rules.findLast((rule) => rule.kind === kind && applies(rule));
  const clockOf = (name) => clocks.filter((clock) => clock.name === name);
  const atPort = (kind, port) =>
    rules
      .filter((rule) => rule.kind === kind && rule.port === port)
      .map(({ clock, value }) => [clockOf(clock)[0], value]);
  const paths = [];

  function finish(walk, end, [capture, outside], seconds) {
    const { launch } = walk;
    const between = ({ from = launch.name, to = capture.name }) =>
      from === launch.name && to === capture.name;
    if (
      last("false", between) ||
      last("apart", (rule) => between(rule) || between({ from: rule.to, to: rule.from }))
    )
      return;
    const cycles = (last("pin", ({ pin }) => pin === end) ?? last("cycles", between))?.value ?? 1;
    const limit =
      last("max", between)?.value ?? timeBetween(launch, capture) + (cycles - 1) * capture.period;
    const latency = (clock, not) =>
      last("latency", (rule) => rule.clock === clock.name && rule.side !== not)?.value ?? 0;
    const delay =
      latency(launch, "-early") +
      walk.outside +
      seconds * 1e12 +
      outside +
      (last("margin", between)?.value ?? 0) -
      latency(capture, "-late");
    paths.push({ end, capture: capture.name, nets: walk.nets, delay, slack: limit - delay });
  }

  function follow(net, walk, seconds) {
    const nets = [...walk.nets, net];
    const arrival = (block) => {
      const at = connections.net.findIndex(
        (own, index) => own === net && connections.sink[index] === block,
      );
      if (at < 0) return seconds + delays.feedback;
      const entry = block < packing.length ? delays.clusterInputToLut : delays.outputPad;
      return seconds + (inputs.includes(net) ? 0 : delays.lutToClusterOutput) + routed[at] + entry;
    };
    packing.forEach((elements, block) => {
      for (const { lut, latch } of elements) {
        if (!(lut < 0 ? [latches[latch].input] : luts[lut].inputs).includes(net)) continue;
        if (latch < 0) follow(luts[lut].output, { ...walk, nets }, arrival(block) + delays.lut);
        else
          for (const clock of clockOf(netNames[latches[latch].clock]))
            finish(
              { ...walk, nets: [...nets, latches[latch].input] },
              `${netNames[latches[latch].output]}.D[0]`,
              [clock, 0],
              arrival(block) + delays.lutAndSetup,
            );
      }
    });
    outputs.forEach((port, at) => {
      if (port.net !== net) return;
      for (const capture of atPort("output", port.name))
        finish(
          { ...walk, nets },
          `out:${port.name}.outpad[0]`,
          capture,
          arrival(packing.length + inputs.length + at),
        );
    });
  }

  for (const net of inputs)
    for (const [launch, outside] of atPort("input", netNames[net]))
      follow(net, { launch, outside, nets: [] }, delays.inputPad);
  for (const { output, clock } of latches)
    for (const launch of clockOf(netNames[clock]))
      follow(output, { launch, outside: 0, nets: [] }, delays.clockToOutput);
  return paths;
}
