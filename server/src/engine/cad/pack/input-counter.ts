import { NONE } from "../../fabric/graph";
import type { NetId, Netlist } from "../../netlist/netlist";
import { type Element, inputsOf, outputOf } from "./packing";

/** Counts the input pins that any few elements would need as one cluster. Elements go by number. */
export class InputCounter {
  /** By element. */
  readonly inputs: readonly (readonly NetId[])[];
  private readonly output: Int32Array;
  readonly nets: readonly (readonly NetId[])[];
  /** By net: the elements that read or drive it. */
  readonly elementsOn: readonly number[][];
  private readonly seen: Int32Array;
  private stamp = 0;

  constructor(netlist: Netlist, elements: readonly Element[]) {
    this.inputs = elements.map((element) => inputsOf(netlist, element));
    this.output = Int32Array.from(elements, (element) => outputOf(netlist, element));
    this.seen = new Int32Array(netlist.netNames.length);
    this.elementsOn = netlist.netNames.map(() => []);
    this.nets = this.inputs.map((inputs, element) => [
      ...new Set([this.output[element], ...inputs]),
    ]);
    this.nets.forEach((nets, element) => {
      for (const net of nets) this.elementsOn[net].push(element);
    });
  }

  /** Of `members` with `joining`, and without `leaving`. Any of them may be `NONE`. */
  count(members: ArrayLike<number>, joining: number, leaving = NONE): number {
    const { seen, inputs, output } = this;
    const stamp = ++this.stamp;
    for (let at = 0; at <= members.length; at++) {
      const element = at < members.length ? members[at] : joining;
      if (element !== NONE && element !== leaving) seen[output[element]] = stamp;
    }
    let count = 0;
    for (let at = 0; at <= members.length; at++) {
      const element = at < members.length ? members[at] : joining;
      if (element === NONE || element === leaving) continue;
      for (const net of inputs[element]) {
        if (seen[net] !== stamp) count++;
        seen[net] = stamp;
      }
    }
    return count;
  }
}
