/** The nets of one model: where each is driven and read. Checks and editor features share it. */
import type { Model, Subcircuit } from "../../formats/blif/syntax";
import type { Token } from "../../formats/text/lines";
import { yosysFlipFlop } from "./yosys-cells";

export interface NetUses {
  readonly drivers: Token[];
  readonly readers: Token[];
  /** Where it is not known which of the two it is. */
  readonly others: Token[];
}

export type Scope = ReadonlyMap<string, NetUses>;

export interface Ports {
  readonly inputs: ReadonlySet<string>;
  readonly outputs: ReadonlySet<string>;
}

/** The models of a file, by name. */
export class Library {
  readonly models = new Map<string, Model>();
  private readonly ports = new Map<string, Ports>();

  constructor(all: readonly Model[]) {
    for (const model of all.toReversed()) this.models.set(model.name.text, model);
  }

  /** Nothing for a model that is neither defined nor a flip-flop of Yosys. */
  portsOf({ model: { text: name } }: Subcircuit): Ports | undefined {
    let ports = this.ports.get(name);
    if (ports) return ports;
    const model = this.models.get(name);
    const flipFlop = yosysFlipFlop(name);
    const texts = (tokens: readonly Token[]): Set<string> =>
      new Set(tokens.map(({ text }) => text));
    if (flipFlop)
      ports = {
        inputs: new Set(["C", ...flipFlop.reads.filter((port) => port !== "Q")]),
        outputs: new Set("Q"),
      };
    else if (model)
      ports = { inputs: texts([...model.inputs, ...model.clocks]), outputs: texts(model.outputs) };
    if (ports) this.ports.set(name, ports);
    return ports;
  }
}

/** Too dear to make at each keystroke or hover, which use the two functions below. */
export function scopeOf(model: Model, library: Library): Scope {
  const scope = new Map<string, NetUses>();
  visitUses(model, library, (role, token) => {
    let uses = scope.get(token.text);
    if (!uses) scope.set(token.text, (uses = { drivers: [], readers: [], others: [] }));
    uses[role].push(token);
  });
  return scope;
}

export function usesOf(model: Model, library: Library, name: string): NetUses {
  const uses: NetUses = { drivers: [], readers: [], others: [] };
  visitUses(model, library, (role, token) => token.text === name && uses[role].push(token));
  return uses;
}

export function visitUses(
  model: Model,
  library: Library,
  visit: (role: keyof NetUses, token: Token) => void,
  skipsLutInputs = false,
): void {
  const undrivenClocks = new Set(model.clocks.map(({ text }) => text));
  const drive = (token: Token): void => {
    if (undrivenClocks.size > 0) undrivenClocks.delete(token.text);
    visit("drivers", token);
  };
  model.inputs.forEach(drive);
  for (const output of model.outputs) {
    if (model.isBlackBox) drive(output);
    else visit("readers", output);
  }
  for (const names of model.names) {
    if (!skipsLutInputs) for (const input of names.inputs) visit("readers", input);
    drive(names.output);
  }
  for (const { input, output, clock } of model.latches) {
    visit("readers", input);
    drive(output);
    if (clock) visit("readers", clock);
  }
  for (const subcircuit of model.subcircuits) {
    const ports = library.portsOf(subcircuit);
    for (const { port, net } of subcircuit.bindings) {
      if (ports?.inputs.has(port.text)) visit("readers", net);
      else if (ports?.outputs.has(port.text)) drive(net);
      else visit("others", net);
    }
  }
  for (const clock of model.clocks)
    visit(undrivenClocks.delete(clock.text) ? "drivers" : "others", clock);
  for (const stray of model.strays) visit("others", stray);
}
