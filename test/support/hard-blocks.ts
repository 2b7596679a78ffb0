// Designs with adders, multipliers and memories, and a way to compare them as plain logic.
import { Random } from "../../server/src/base/random";
import { randomBlif } from "./designs";

const bus = (port, nets) => nets.map((net, bit) => `${port}[${bit}]=${net}`).join(" ");
const named = (stem, count) => Array.from({ length: count }, (_, bit) => `${stem}${bit}`);

/** Random logic, with a carry chain of `adders` bits, two multipliers and a memory on its nets. */
export function hardBlif(seed, luts = 40, adders = 20, lutSize = 5) {
  const random = new Random(seed);
  const any = (count) => Array.from({ length: count }, () => `n${random.below(luts)}`);
  const [sums, words, address] = [named("sum", adders), named("word", 5), any(4)];
  const products = ["p", "r"].map((stem) => named(stem, 6));
  const cells = [
    ...sums.map((sum, bit) => {
      const [a, b] = any(2);
      const carry = `${bit > 0 ? `cin=c${bit - 1} ` : ""}cout=c${bit}`;
      return `.subckt adder a=${a} b=${b} ${carry} sumout=${sum}`;
    }),
    ...sums.map((sum) => `.latch ${sum} ${sum}q re clk 0`),
    ...products.map(
      (out) => `.subckt multiply ${bus("a", any(3))} ${bus("b", any(3))} ${bus("out", out)}`,
    ),
    ...words.map(
      (out, bit) =>
        `.subckt single_port_ram ${bus("addr", address)} addr[4]=unconn we=i0 data=${products[0][bit]} clk=clk out=${out}`,
    ),
  ];
  const outputs = [...sums.map((sum) => `${sum}q`), ...words, ...products[1]].join(" ");
  return randomBlif(seed, luts, lutSize)
    .replace(".outputs", `$& ${outputs}`)
    .replace(".end", `${cells.join("\n")}\n$&`);
}

/** Each pin of a hard block becomes a port, so that the rest is plain logic. */
export function cutAtPins(netlist) {
  const netNames = [...netlist.netNames];
  const [inputs, outputs] = [[...netlist.inputs], [...netlist.outputs]];
  for (const { name, pins } of netlist.hardBlocks) {
    for (const { port, net, isOutput } of pins) {
      if (isOutput) netNames[inputs[inputs.push(net) - 1]] = `${name}.${port}`;
      else outputs.push({ name: `${name}.${port}`, net });
    }
  }
  return { ...netlist, netNames, inputs, outputs, hardBlocks: [] };
}
