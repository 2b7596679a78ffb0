/**
 * How often each net switches, from a simulation on random inputs. Each of the 32 bits of a word
 * is a run of its own. Gates have no delay, so glitches are not counted.
 */
import { type Progress, UNWATCHED } from "../../base/progress";
import { Random } from "../../base/random";
import { type Lut, type NetId, type Netlist, NO_NET } from "./netlist";
import { lutComponents } from "./order";
import { outputAt } from "./truth-table";

export interface ActivityOptions {
  readonly seed: number;
  /** Of each of the 32 runs. */
  readonly cycles?: number;
}

const RUNS = 32;
const DEFAULT_CYCLES = 256;
/** Not counted, so that the latches can leave their initial state. */
const WARM_UP_CYCLES = 32;
const CLOCK_TRANSITIONS = 2;

/** A LUT whose table has one word per entry, all ones or all zeros. */
interface WideLut extends Pick<Lut, "inputs" | "output"> {
  readonly entries: Int32Array;
}

/**
 * Transitions per cycle, by net. Inputs and the outputs of hard blocks are fresh random bits in
 * each cycle. Every latch takes a step in each cycle, and a net that clocks one counts 2. A
 * combinational loop is gone through once per cycle, from the values of the cycle before.
 */
export function switchingActivity(
  netlist: Netlist,
  { seed, cycles = DEFAULT_CYCLES }: ActivityOptions,
  progress: Progress = UNWATCHED,
): Float64Array {
  const { netNames, latches } = netlist;
  const random = new Random(seed);
  const randomWord = (): number => random.below(2 ** RUNS);
  const luts = lutComponents(netlist)
    .flat()
    .map((lut) => widen(netlist.luts[lut]));
  const scratch = new Int32Array(
    luts.reduce((most, { entries }) => Math.max(most, entries.length), 0),
  );
  const free = freeNets(netlist);
  const values = new Int32Array(netNames.length);
  const before = new Int32Array(netNames.length);
  const transitions = new Float64Array(netNames.length);
  const stored = Int32Array.from(latches, ({ initial }) => (initial < 2 ? -initial : randomWord()));

  for (let cycle = -WARM_UP_CYCLES; cycle < cycles; cycle++) {
    progress(Math.max(0, cycle) / cycles);
    before.set(values);
    for (const net of free) values[net] = randomWord();
    latches.forEach(({ output }, latch) => (values[output] = stored[latch]));
    for (const lut of luts) values[lut.output] = evaluate(lut, values, scratch);
    latches.forEach(({ input }, latch) => (stored[latch] = values[input]));
    if (cycle < 0) continue;
    for (let net = 0; net < values.length; net++)
      transitions[net] += countOnes(values[net] ^ before[net]);
  }

  const activity = transitions.map((count) => count / (cycles * RUNS));
  for (const { clock } of latches) if (clock !== NO_NET) activity[clock] = CLOCK_TRANSITIONS;
  return activity;
}

function freeNets({ inputs, hardBlocks }: Netlist): NetId[] {
  const outputs = hardBlocks.flatMap(({ pins }) => pins.filter(({ isOutput }) => isOutput));
  return [...inputs, ...outputs.map(({ net }) => net)];
}

function widen({ inputs, output, table }: Lut): WideLut {
  const entries = Int32Array.from({ length: 2 ** inputs.length }, (_, minterm) =>
    outputAt(table, minterm) ? -1 : 0,
  );
  return { inputs, output, entries };
}

/** Each input in turn selects between neighbouring entries, which halves the table. */
function evaluate({ inputs, entries }: WideLut, values: Int32Array, scratch: Int32Array): number {
  let table = entries;
  for (let input = 0; input < inputs.length; input++) {
    const select = values[inputs[input]];
    const size = entries.length >> (input + 1);
    for (let i = 0; i < size; i++)
      scratch[i] = (table[2 * i] & ~select) | (table[2 * i + 1] & select);
    table = scratch;
  }
  return table[0];
}

function countOnes(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
