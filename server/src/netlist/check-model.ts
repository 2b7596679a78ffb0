/** What can be found wrong within one model, before the hierarchy is flattened. */
import type { Model } from "../formats/blif/syntax";
import type { Findings } from "../formats/findings";
import { quoted } from "../formats/suggest";
import type { Token } from "../formats/text/lines";
import { NETLIST_RULES } from "./rules";
import type { Library, Scope } from "./scope";
import { yosysAdvice, yosysFlipFlop } from "./yosys-cells";

/** Odin II ties the pins of a hard block that it does not use to this net. */
export const UNCONNECTED = "unconn";

export function checkModel(findings: Findings, model: Model, scope: Scope, library: Library): void {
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
  checkDrivers(findings, model, scope, library);
  checkInstances(findings, model, library);
}

function checkDrivers(findings: Findings, model: Model, scope: Scope, library: Library): void {
  const { source } = findings;
  let harmless: Set<Token> | undefined;
  for (const [name, { drivers, readers, others }] of scope) {
    if (drivers.length > 1) {
      const [first, ...later] = drivers.toSorted((a, b) => a.start - b.start);
      const related = [{ source, span: first, message: `${quoted(name)} is first driven here.` }];
      for (const driver of later)
        findings.add(
          NETLIST_RULES["multiple-drivers"],
          driver,
          `The net ${quoted(name)} already has a driver.`,
          { related },
        );
    }
    if (drivers.length > 0 || others.length > 0) continue;
    harmless ??= new Set([...unreadAliases(model, scope), ...unusedPins(model, library)]);
    const reader = readers.find((token) => !harmless?.has(token));
    if (!reader) continue;
    const end = model.inputs.at(-1)?.end;
    const fixes =
      end === undefined
        ? []
        : [
            {
              title: `Make ${quoted(name)} an input`,
              source,
              span: { start: end, end },
              newText: ` ${name}`,
            },
          ];
    findings.unknown(
      NETLIST_RULES["undriven-net"],
      reader,
      `Nothing drives the net ${quoted(name)}.`,
      drivenNets(scope),
      { fixes },
    );
  }
}

function* drivenNets(scope: Scope): Generator<string> {
  for (const [name, { drivers }] of scope) if (drivers.length > 0) yield name;
}

/** Yosys keeps every other name of a net as a buffer that nothing reads, even if the net is gone. */
function unreadAliases(model: Model, scope: Scope): Token[] {
  const aliases = model.names.filter(
    ({ inputs, output }) => inputs.length === 1 && scope.get(output.text)?.readers.length === 0,
  );
  return aliases.map(({ inputs }) => inputs[0]);
}

function unusedPins({ subcircuits }: Model, { models }: Library): Token[] {
  return subcircuits
    .filter(({ model }) => models.get(model.text)?.isBlackBox)
    .flatMap(({ bindings }) => bindings.map(({ net }) => net))
    .filter(({ text }) => text === UNCONNECTED);
}

function checkInstances(findings: Findings, model: Model, library: Library): void {
  const rule = NETLIST_RULES["bad-instance"];
  for (const subcircuit of model.subcircuits) {
    const name = subcircuit.model.text;
    const ports = library.portsOf(subcircuit);
    if (!ports) {
      findings.unknown(
        rule,
        subcircuit.model,
        `The model ${quoted(name)} is not defined.${yosysAdvice(name)}`,
        library.models.keys(),
      );
      continue;
    }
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
