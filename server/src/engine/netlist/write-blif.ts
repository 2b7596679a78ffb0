import { type Netlist, NO_NET } from "./netlist";
import { coverOf } from "./truth-table";

export function netlistToBlif({
  name,
  netNames,
  inputs,
  outputs,
  luts,
  latches,
  hardBlocks,
}: Netlist): string {
  const lines: string[] = [];
  // A backslash at the end of a line would continue it, unless a blank continuation follows.
  const add = (...words: (string | number)[]): number =>
    lines.push(words.join(" ").replace(/\\$/, "\\ \\\n"));
  const list = (keyword: string, names: readonly string[]): void => {
    for (let at = 0; at < names.length; at += 16) add(keyword, ...names.slice(at, at + 16));
  };

  add(".model", name);
  list(
    ".inputs",
    inputs.map((net) => netNames[net]),
  );
  list(
    ".outputs",
    outputs.map((port) => port.name),
  );
  // As a control, NIL means "none", so a clock of that name goes by another.
  const nil = netNames.indexOf("NIL");
  let nilAlias = "NIL";
  if (nil !== NO_NET && latches.some(({ clock }) => clock === nil)) {
    const taken = new Set([...netNames, ...outputs.map((port) => port.name)]);
    while (taken.has(nilAlias)) nilAlias += "'";
    lines.push(`.names NIL ${nilAlias}`, "1 1");
  }
  const clockName = (clock: number): string =>
    clock === nil ? nilAlias : (netNames[clock] ?? "NIL");
  for (const { input, output, clock, edge, initial } of latches) {
    const control =
      clock === NO_NET && edge === "rising"
        ? []
        : [edge === "rising" ? "re" : "fe", clockName(clock)];
    add(".latch", netNames[input], netNames[output], ...control, initial);
  }
  for (const { inputs, output, table } of luts) {
    add(".names", ...[...inputs, output].map((net) => netNames[net]));
    const rows = coverOf(table, inputs.length);
    for (const row of rows) lines.push(`${row} 1`.trim());
    // ABC refuses an empty cover that has inputs.
    if (rows.length === 0 && inputs.length > 0) lines.push(`${"-".repeat(inputs.length)} 0`);
  }
  for (const port of outputs.filter(({ name, net }) => netNames[net] !== name)) {
    add(".names", netNames[port.net], port.name);
    lines.push("1 1");
  }

  const models = new Map<string, Map<string, boolean>>();
  for (const { model, pins } of hardBlocks) {
    add(".subckt", model, ...pins.map(({ port, net }) => `${port}=${netNames[net]}`));
    models.set(
      model,
      new Map([
        ...(models.get(model) ?? []),
        ...pins.map(({ port, isOutput }) => [port, isOutput] as const),
      ]),
    );
  }
  add(".end");
  for (const [model, ports] of models) {
    add("\n.model", model);
    list(
      ".inputs",
      [...ports.keys()].filter((port) => !ports.get(port)),
    );
    list(
      ".outputs",
      [...ports.keys()].filter((port) => ports.get(port)),
    );
    lines.push(".blackbox", ".end");
  }
  return `${lines.join("\n")}\n`;
}
