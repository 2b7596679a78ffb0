/** The nets of one model: where each is driven and read. Checks and editor features share it. */
import type { Model, Subcircuit } from "../formats/blif/syntax";
import type { Token } from "../formats/text/lines";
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

export function scopeOf(model: Model, library: Library): Scope {
  const scope = new Map<string, NetUses>();
  const note = (role: keyof NetUses, token: Token): void => {
    let uses = scope.get(token.text);
    if (!uses) scope.set(token.text, (uses = { drivers: [], readers: [], others: [] }));
    uses[role].push(token);
  };
  for (const input of model.inputs) note("drivers", input);
  for (const output of model.outputs) note(model.isBlackBox ? "drivers" : "readers", output);
  for (const { inputs, output } of model.names) {
    for (const input of inputs) note("readers", input);
    note("drivers", output);
  }
  for (const { input, output, clock } of model.latches) {
    note("readers", input);
    note("drivers", output);
    if (clock) note("readers", clock);
  }
  for (const subcircuit of model.subcircuits) {
    const ports = library.portsOf(subcircuit);
    for (const { port, net } of subcircuit.bindings) {
      note(
        ports?.inputs.has(port.text)
          ? "readers"
          : ports?.outputs.has(port.text)
            ? "drivers"
            : "others",
        net,
      );
    }
  }
  for (const clock of model.clocks)
    note(scope.get(clock.text)?.drivers.length ? "others" : "drivers", clock);
  for (const stray of model.strays) note("others", stray);
  return scope;
}
