import type { Netlist } from "./netlist";

/**
 * Groups the LUTs into strongly connected components (Tarjan), each after all that feed it. A
 * component with several LUTs, or with one that reads itself, is a combinational loop.
 */
export function lutComponents({ netNames, luts }: Netlist): number[][] {
  const lutDriving = new Int32Array(netNames.length).fill(-1);
  luts.forEach(({ output }, lut) => (lutDriving[output] = lut));
  const found = new Int32Array(luts.length);
  const lowest = new Int32Array(luts.length);
  const nextInput = new Int32Array(luts.length);
  const isDone = new Uint8Array(luts.length);
  const waiting: number[] = [];
  const components: number[][] = [];
  let count = 0;

  for (let root = 0; root < luts.length; root++) {
    const walk = found[root] ? [] : [root];
    while (walk.length > 0) {
      const lut = walk[walk.length - 1];
      if (!found[lut]) {
        found[lut] = lowest[lut] = ++count;
        waiting.push(lut);
      }
      const { inputs } = luts[lut];
      if (nextInput[lut] < inputs.length) {
        const feeder = lutDriving[inputs[nextInput[lut]]];
        if (feeder >= 0 && !found[feeder]) walk.push(feeder);
        else {
          if (feeder >= 0 && !isDone[feeder]) lowest[lut] = Math.min(lowest[lut], lowest[feeder]);
          nextInput[lut]++;
        }
        continue;
      }
      walk.pop();
      if (lowest[lut] < found[lut]) continue;
      const component = waiting.splice(waiting.lastIndexOf(lut));
      for (const member of component) isDone[member] = 1;
      components.push(component);
    }
  }
  return components;
}

export function isLoop({ luts }: Netlist, component: readonly number[]): boolean {
  const { inputs, output } = luts[component[0]];
  return component.length > 1 || inputs.includes(output);
}
