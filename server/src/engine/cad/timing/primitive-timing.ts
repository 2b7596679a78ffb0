/** Builds a timing graph from primitives, by VTR's rules for the registers at their pins. */
import { NONE } from "../../fabric/graph";
import { type NetId, type Netlist, NO_NET } from "../../netlist/netlist";
import { type Arc, orderArcs, type RegisterPin, type TimingGraph } from "./timing-graph";

/** The way to a pin, from the primitive that drives it. */
export type Approach = Omit<Arc, "to">;

export interface Register {
  readonly seconds: number;
  /** It may come from `NO_NET`, the implicit clock. Without it, that clock takes no time. */
  readonly clock?: Approach;
}

export interface TimedPin {
  /** As in `addr[3]`. */
  readonly name: string;
  readonly setup?: Register;
  readonly clockToOutput?: Register;
}

export interface TimedPrimitive {
  readonly inputs: readonly (TimedPin & { readonly approach: Approach })[];
  readonly outputs: readonly (TimedPin & { readonly net: NetId })[];
  /** By places in those lists. Nothing if there is no way. */
  through(input: number, output: number): number | undefined;
}

const clockDelay = ({ clock }: Register): number => clock?.delay ?? 0;

export class PrimitiveTiming {
  private readonly launch: number[];
  private readonly arcs: Arc[] = [];
  private readonly launches: RegisterPin[] = [];
  private readonly captures: RegisterPin[] = [];
  private readonly outputs: number[];

  constructor({ netNames, outputs }: Pick<Netlist, "netNames" | "outputs">) {
    this.launch = netNames.map(() => 0);
    this.outputs = outputs.map(() => NONE);
  }

  /** For the delay of an input pad. */
  setLaunch(net: NetId, seconds: number): void {
    this.launch[net] = seconds;
  }

  addOutput(port: number, approach: Approach): void {
    this.outputs[port] = this.launch.push(0) - 1;
    this.addArc(approach, this.outputs[port], approach.delay);
  }

  add({ inputs, outputs, through }: TimedPrimitive): void {
    const { launch } = this;
    const pinAt = (vertex: number, { name }: TimedPin, { clock }: Register): RegisterPin => ({
      vertex,
      clock: clock?.from ?? NO_NET,
      clockConnection: clock?.connection ?? NONE,
      cell: outputs.at(0)?.net ?? NO_NET,
      pin: name,
    });
    const capture = (pin: TimedPin, register: Register, time = 0): number => {
      this.captures.push(pinAt(launch.length, pin, register));
      return launch.push(time) - 1;
    };
    const launched = new Map<NetId, RegisterPin>();
    const launchAt = (
      output: TimedPrimitive["outputs"][number],
      register: Register,
      time: number,
    ): void => {
      launch[output.net] = Math.max(launch[output.net], clockDelay(register) + time);
      if (!launched.has(output.net)) launched.set(output.net, pinAt(output.net, output, register));
    };

    for (const output of outputs)
      if (output.clockToOutput)
        launchAt(output, output.clockToOutput, output.clockToOutput.seconds);
    inputs.forEach((input, inputAt) => {
      const { approach, setup } = input;
      if (setup) {
        const delay = approach.delay + setup.seconds - clockDelay(setup);
        this.addArc(approach, capture(input, setup), delay);
      }
      outputs.forEach((output, outputAt) => {
        const inside = through(inputAt, outputAt);
        if (inside === undefined) return;
        const inner = output.setup;
        if (!setup) {
          const delay = approach.delay + inside + (inner ? inner.seconds - clockDelay(inner) : 0);
          this.addArc(approach, inner ? capture(output, inner) : output.net, delay);
          return;
        }
        // The path starts at the register behind the input.
        const time = (input.clockToOutput?.seconds ?? 0) + inside;
        if (inner)
          this.launches.push(pinAt(capture(output, inner, time + inner.seconds), input, setup));
        else launchAt(output, setup, time);
      });
    });
    this.launches.push(...launched.values());
  }

  finish(): TimingGraph {
    const { launches, captures, outputs } = this;
    return orderArcs(this.launch, this.arcs, { launches, captures, outputs });
  }

  private addArc({ from, connection }: Approach, to: number, delay: number): void {
    this.arcs.push({ from, to, delay, connection });
  }
}
