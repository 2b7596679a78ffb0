/** Models that a netlist uses and does not define. Its architecture may declare them. */
import { BLIF_RULES, emptyModel, type Model, type Subcircuit } from "../../formats/blif/syntax";
import type { Findings } from "../../formats/findings";
import { quoted } from "../../formats/suggest";
import { cellAdvice, gateAdvice, MODEL_ADVICE } from "./advice";
import { NETLIST_RULES } from "./rules";
import type { Library, Ports } from "./scope";

/** By name. A port stands for all its bits: `addr` for `addr[3]`. */
export type DeclaredModels = ReadonlyMap<string, Ports>;

export function undefinedInstances(models: readonly Model[], library: Library): Subcircuit[] {
  return models.flatMap(({ subcircuits }) => subcircuits.filter((cell) => !library.portsOf(cell)));
}

/** The black boxes that the file would hold if it repeated the declarations. */
export function blackBoxesFor(instances: readonly Subcircuit[], declared: DeclaredModels): Model[] {
  const boxes = new Map<string, Model>();
  const listed = new Set<string>();
  for (const { model: name, bindings } of instances) {
    const ports = declared.get(name.text);
    if (!ports) continue;
    const box = boxes.get(name.text) ?? { ...emptyModel(name, name), isBlackBox: true };
    boxes.set(name.text, box);
    for (const { port } of bindings) {
      const [key, bus] = [`${name.text} ${port.text}`, port.text.replace(/\[\d+\]$/, "")];
      if (listed.has(key)) continue;
      listed.add(key);
      if (ports.inputs.has(bus)) box.inputs.push(port);
      else if (ports.outputs.has(bus)) box.outputs.push(port);
    }
  }
  return [...boxes.values()];
}

export function reportUndefined(
  findings: Findings,
  models: readonly Model[],
  library: Library,
): void {
  let forGates: string | undefined;
  for (const cell of undefinedInstances(models, library)) {
    const advice = cellAdvice(cell);
    if (cell.gate && advice === undefined) {
      const message = `A library gate has no function without its library. ${(forGates ??= gateAdvice(models))}`;
      findings.add(BLIF_RULES["unsupported-blif"], cell.gate, message);
      continue;
    }
    const message = `The model ${quoted(cell.model.text)} is not defined. ${advice ?? MODEL_ADVICE}`;
    const near = advice === undefined ? library.models.keys() : [];
    findings.unknown(NETLIST_RULES["bad-instance"], cell.model, message, near);
  }
}
