/** What can be found wrong within one model, before the hierarchy is flattened. */
import type { Model, Names } from "../../formats/blif/syntax";
import type { Findings } from "../../formats/findings";
import { quoted } from "../../formats/suggest";
import type { Token } from "../../formats/text/lines";
import { undrivenAdvice } from "./advice";
import { NETLIST_RULES } from "./rules";
import { type Library, type NetUses, visitUses } from "./scope";
import { yosysFlipFlop } from "./yosys-cells";

/** As in VPR, a pin that reads this net is open. */
export const UNCONNECTED = "unconn";

export function checkModel(findings: Findings, model: Model, library: Library): void {
  if (library.models.get(model.name.text) !== model) {
    findings.add(
      NETLIST_RULES["duplicate-name"],
      model.name,
      `The model ${quoted(model.name.text)} is defined twice.`,
    );
  }
  const outputs = new Set<string>();
  for (const output of model.outputs) {
    if (outputs.has(output.text))
      findings.add(
        NETLIST_RULES["duplicate-name"],
        output,
        `The output ${quoted(output.text)} is listed twice.`,
      );
    outputs.add(output.text);
  }
  checkDrivers(findings, model, library);
  checkInstances(findings, model, library);
}

function checkDrivers(findings: Findings, model: Model, library: Library): void {
  const { source } = findings;
  const drivers = new Map<string, Token>();
  const rivals: Token[] = [];
  const unsure = new Set<string>();
  const noteDriver = (role: keyof NetUses, token: Token): void => {
    if (role === "others") unsure.add(token.text);
    if (role !== "drivers") return;
    const other = drivers.get(token.text);
    const isFirst = !other || token.start < other.start;
    if (isFirst) drivers.set(token.text, token);
    if (other) rivals.push(isFirst ? other : token);
  };
  visitUses(model, library, noteDriver, true);
  for (const rival of rivals.sort((a, b) => a.start - b.start)) {
    const name = quoted(rival.text);
    const span = drivers.get(rival.text) ?? rival;
    findings.add(
      NETLIST_RULES["multiple-drivers"],
      rival,
      `The net ${name} already has a driver.`,
      {
        related: [{ source, span, message: `${name} is first driven here.` }],
      },
    );
  }

  const undriven: Token[] = [];
  visitUses(model, library, (role, token) => {
    if (role === "readers" && !drivers.has(token.text) && !unsure.has(token.text))
      undriven.push(token);
  });
  if (undriven.length > 0) checkUndriven(findings, model, library, undriven, drivers);
}

/** A net without a driver is an error only if some logic that is not left out reads it. */
function checkUndriven(
  findings: Findings,
  model: Model,
  library: Library,
  readers: readonly Token[],
  drivers: ReadonlyMap<string, Token>,
): void {
  const ports = new Set(model.outputs);
  const dead = deadLuts(model, library).map(({ inputs }) => inputs.map(({ start }) => start));
  const deadPins = new Set(dead.flat());
  // Yosys keeps every other name of a net as a buffer, even if the net is gone.
  const aliases = new Set(dead.filter((pins) => pins.length === 1).flat());
  const needed = new Set(readers.flatMap((token) => (deadPins.has(token.start) ? [] : token.text)));
  // The other readers of a net have the same cause.
  const reported = new Set<string>();
  for (const token of readers) {
    if (reported.has(token.text) || (token.text === UNCONNECTED && !ports.has(token))) continue;
    if (!deadPins.has(token.start)) reportUndriven(findings, model, token, drivers.keys());
    else if (aliases.has(token.start) || needed.has(token.text)) continue;
    else {
      const message = `Nothing drives the net ${quoted(token.text)}, but the logic that reads it is left out.`;
      findings.add(NETLIST_RULES["unused-logic"], token, message);
    }
    reported.add(token.text);
  }
}

/** Those from which no port, flip-flop or instance is reached. */
function deadLuts(model: Model, library: Library): Names[] {
  const unreached = new Map<string, Names>();
  for (const names of model.names) unreached.set(names.output.text, names);
  const reached = [...model.clocks];
  visitUses(model, library, (role, token) => role !== "drivers" && reached.push(token), true);
  for (let token; (token = reached.pop());) {
    const names = unreached.get(token.text);
    if (!names) continue;
    unreached.delete(token.text);
    for (const input of names.inputs) reached.push(input);
  }
  return unreached.size === 0 ? [] : model.names.filter(({ output }) => unreached.has(output.text));
}

function reportUndriven(
  findings: Findings,
  model: Model,
  reader: Token,
  driven: Iterable<string>,
): void {
  const { source } = findings;
  const name = quoted(reader.text);
  const advice = undrivenAdvice(reader.text);
  if (advice) {
    const message = `Nothing drives the net ${name}. ${advice}`;
    return void findings.add(NETLIST_RULES["undriven-net"], reader, message);
  }
  const fixes = model.inputs.slice(-1).map(({ end }) => ({
    title: `Make ${name} an input`,
    source,
    span: { start: end, end },
    newText: ` ${reader.text}`,
  }));
  findings.unknown(
    NETLIST_RULES["undriven-net"],
    reader,
    `Nothing drives the net ${name}.`,
    driven,
    { fixes },
  );
}

function checkInstances(findings: Findings, model: Model, library: Library): void {
  const rule = NETLIST_RULES["bad-instance"];
  for (const subcircuit of model.subcircuits) {
    const name = subcircuit.model.text;
    const ports = library.portsOf(subcircuit);
    // The architecture may declare it, so this file alone cannot tell.
    if (!ports) continue;
    const bound = new Set<string>();
    let isMisspelt = false;
    for (const { port } of subcircuit.bindings) {
      if (bound.has(port.text) && ports.inputs.has(port.text))
        findings.add(rule, port, `The port ${quoted(port.text)} is connected twice.`);
      bound.add(port.text);
      if (ports.inputs.has(port.text) || ports.outputs.has(port.text)) continue;
      findings.unknown(rule, port, `The model ${quoted(name)} has no port ${quoted(port.text)}.`, [
        ...ports.inputs,
        ...ports.outputs,
      ]);
      isMisspelt = true;
    }
    // A hard block may leave pins open.
    if (isMisspelt || (library.models.get(name)?.isBlackBox && !yosysFlipFlop(name))) continue;
    const open = [...ports.inputs].find((port) => !bound.has(port));
    if (open !== undefined)
      findings.add(
        rule,
        subcircuit.model,
        `The input ${quoted(open)} of ${quoted(name)} is not connected.`,
      );
  }
}
