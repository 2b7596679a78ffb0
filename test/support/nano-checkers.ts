/** Second opinions on both nanofabric flows. They share no code with the product. */

/** The operations and edges of a kernel that has one statement on each line. */
function plainKernel(dot: string) {
  const labels = [...dot.matchAll(/^\s*(\w+)\s*\[\s*label\s*=\s*(\w+)/gm)];
  const operations = labels
    .filter(([, , label]) => !/^(imp|exp|MemR|MemW)$/.test(label))
    .map(([, name]) => name);
  const edges = [...dot.matchAll(/(\w+)\s*->\s*(\w+)/g)]
    .map(([, from, to]) => [from, to])
    .filter((ends) => ends.every((end) => operations.includes(end)));
  return { operations, edges };
}

/** What is wrong with a synthesised design, as `cya nano synthesise --json` prints it. */
export function designProblems(dot: string, design): string[] {
  const { operations, edges } = plainKernel(dot);
  const problems: string[] = [];
  const covered = design.flows.flatMap(({ nodes }) => nodes);
  if (String(covered.toSorted()) !== String(operations.toSorted())) return ["not a cover"];
  if (design.maxFlowSize > 7 || design.flows.some(({ nodes }) => nodes.length > design.maxFlowSize))
    problems.push("a flow is too large");
  if (design.regionsPerUnit > 9 || design.flowsPerUnit > design.regionsPerUnit)
    problems.push("too many regions");
  for (const { unit } of design.flows) {
    const flows = design.flows.filter((flow) => flow.unit === unit).length;
    if (unit < 0 || unit >= design.units || flows > design.flowsPerUnit)
      return [...problems, "a unit is overfull"];
  }

  const flowOf = new Map(design.flows.flatMap((flow) => flow.nodes.map((node) => [node, flow])));
  const finish = new Map(operations.map((node) => [node, 2]));
  const opens = new Array(design.units).fill(0);
  // Relaxes until nothing changes. Units that wait for each other never settle.
  for (let round = 0, changed = true; changed; round++) {
    if (round > 2 * operations.length + 2) return [...problems, "units form a cycle"];
    changed = false;
    const delay = (node, until) => {
      if (until > finish.get(node)) changed = finish.set(node, until).size > 0;
    };
    for (const [from, to] of edges) {
      const [a, b] = [flowOf.get(from), flowOf.get(to)];
      if (a.unit !== b.unit) opens[b.unit] = Math.max(opens[b.unit], finish.get(from) + 4);
      else delay(to, finish.get(from) + (a === b ? 0 : 2) + 2);
    }
    for (const node of operations) delay(node, opens[flowOf.get(node).unit] + 2);
  }
  if (Math.max(...finish.values()) !== design.latency) problems.push("wrong latency");
  return problems;
}

/** By (x − y) mod 4: the steps by which a signal can leave a block. */
const EXITS = [
  ["0,1", "1,0"],
  ["0,-1", "0,1"],
  ["0,-1", "-1,0"],
  ["-1,0", "1,0"],
];
const leaves = (x, y, dx, dy) => EXITS[(((x - y) % 4) + 4) % 4].includes(`${dx},${dy}`);

/** Recounts a grid from its text, and checks it against the constraints of the paper's Section 5. */
export function recountGrid(text: string) {
  const lines = text.split("\n").map((line) => line.split(" "));
  const setting = (name) => Number(lines.find(([keyword]) => keyword === name)[1]);
  const place = (wire) => {
    const [, x, y, axis, index] = /x(\d+)y(\d+)\.(.)(\d+)/.exec(wire);
    return { x: +x, y: +y, axis, index: +index, block: `x${x}y${y}` };
  };
  const points = lines
    .filter(([keyword]) => keyword === "diode" || keyword === "switch")
    .map(([kind, from, to]) => ({ kind, from: from.replace("!", ""), to }));
  const onto = new Map();
  for (const point of points) onto.set(point.to, [...(onto.get(point.to) ?? []), point]);

  const problems: string[] = [];
  const blocks = new Set<string>();
  const entries = new Map();
  const enter = (block, signal, side) => {
    if ((entries.get(`${block} ${signal}`) ?? side) !== side)
      problems.push(`${signal} enters ${block} twice`);
    entries.set(`${block} ${signal}`, side);
  };
  /** A signal that a gate of one diode repeats is a new signal, so only switches are followed. */
  const driver = (wire) =>
    onto.get(wire)?.[0].kind === "switch" ? driver(onto.get(wire)[0].from) : wire;
  for (const { kind, from, to } of points) {
    const [a, b] = [place(from), place(to)];
    if (a.axis === b.axis) problems.push(`${from} and ${to} are parallel`);
    if (kind === "diode") {
      if (a.block !== b.block) problems.push(`no diode from ${from} to ${to}`);
      continue;
    }
    const [x, y] = a.axis === "r" ? [b.x, a.y] : [a.x, b.y];
    if (!leaves(a.x, a.y, x - a.x, y - a.y) || !leaves(x, y, b.x - x, b.y - y))
      problems.push(`no switch from ${from} to ${to}`);
    if (onto.get(to).length > 1) problems.push(`${to} is driven twice`);
    blocks.add(`x${x}y${y}`);
    enter(`x${x}y${y}`, driver(from), from);
    enter(b.block, driver(from), to);
  }

  const wires = new Set(text.match(/x\d+y\d+\.[rc]\d+/g));
  const used = { r: new Map(), c: new Map() };
  for (const { x, y, axis, index, block } of [...wires].map(place)) {
    if (Math.max(x, y) >= setting("grid") || (x + y) % 2 !== 0)
      problems.push(`no nanoblock ${block}`);
    if (index >= setting(axis === "r" ? "rows" : "columns"))
      problems.push(`${block} has too few wires`);
    used[axis].set(block, (used[axis].get(block) ?? 0) + 1);
    blocks.add(block);
  }
  const diodes = points.filter(({ kind }) => kind === "diode");
  const isTurned = (wire) => onto.get(wire)?.length === 1 && onto.get(wire)[0].kind === "diode";
  const readsOfTurned = diodes.filter(({ from }) => isTurned(from)).map(({ from }) => from);
  return {
    problems,
    diodes: diodes.length,
    switches: points.length - diodes.length,
    /** The diodes that it would take besides, if each literal had a turn of its own. */
    sharedTurns: readsOfTurned.length - new Set(readsOfTurned).size,
    maxRows: Math.max(0, ...used.r.values()),
    maxColumns: Math.max(0, ...used.c.values()),
    blocks,
    wires,
    crosspoints: points.map(({ from, to }) => `${from}>${to}`),
  };
}
