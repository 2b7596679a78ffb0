/**
 * Folds constants, merges buffers, and drops inputs that do not matter and LUTs that nothing needs.
 *
 * Invariant: every port and every latch stays under its name, since equivalence checkers match by those.
 */
import { UNCONNECTED } from "./check-model";
import { BUFFER } from "./flatten";
import { type Lut, type NetId, type Netlist, NO_NET } from "./netlist";
import { isLoop } from "./order";
import { dependsOn, outputAt, tableOf } from "./truth-table";

export interface CleanNetlist {
  readonly netlist: Netlist;
  /** By net of the original: the net that now carries its signal, or `NO_NET`. */
  readonly survivor: Int32Array;
}

/** `components` are the netlist's `lutComponents`. */
export function clean(original: Netlist, components: readonly (readonly number[])[]): CleanNetlist {
  /** By net. */
  const lutOf = new Array<Lut | undefined>(original.netNames.length);
  const sameAs = Int32Array.from(original.netNames.keys());
  const resolve = (net: NetId): NetId => {
    while (sameAs[net] !== net) net = sameAs[net] = sameAs[sameAs[net]];
    return net;
  };

  for (const lut of original.luts) lutOf[lut.output] = lut;
  /** Returns whether the LUT has just turned out to be a buffer or a constant. */
  const reduce = (output: NetId): boolean => {
    const before = lutOf[output];
    if (!before || before.inputs.length === 0) return false;
    const lut = simplify(before, resolve, lutOf);
    const isBuffer = lut.inputs.length === 1 && lut.table === BUFFER && lut.inputs[0] !== output;
    if (isBuffer) sameAs[output] = lut.inputs[0];
    lutOf[output] = isBuffer ? undefined : lut;
    return isBuffer || lut.inputs.length === 0;
  };
  for (const component of components) {
    const luts = component.map((lut) => original.luts[lut]);
    if (isLoop(original, component)) reduceLoop(luts, reduce, resolve);
    else reduce(luts[0].output);
  }
  return keepNeeded(original, lutOf, resolve);
}

/** In a loop no order puts every feeder first, so the readers of a LUT that goes are seen again. */
function reduceLoop(
  luts: readonly Lut[],
  reduce: (output: NetId) => boolean,
  resolve: (net: NetId) => NetId,
): void {
  const readers = new Map(luts.map(({ output }) => [output, [] as NetId[]]));
  for (const { inputs, output } of luts) for (const net of inputs) readers.get(net)?.push(output);
  const waiting = new Set(readers.keys());
  for (const net of waiting) {
    waiting.delete(net);
    if (!reduce(net)) continue;
    const own = readers.get(net) ?? [];
    const heirs = resolve(net) === net ? undefined : readers.get(resolve(net));
    if (!heirs) {
      for (const reader of own) waiting.add(reader);
      continue;
    }
    // Only a LUT that reads both nets can get simpler, and the shorter list has all of those.
    const [few, many] = own.length < heirs.length ? [own, heirs] : [heirs, own];
    for (const reader of few) {
      waiting.add(reader);
      many.push(reader);
    }
    readers.set(resolve(net), many);
  }
}

/** Returns the same object if there is nothing to do. */
function simplify(
  lut: Lut,
  resolve: (net: NetId) => NetId,
  lutOf: readonly (Lut | undefined)[],
): Lut {
  const sources = lut.inputs.map(resolve);
  const isConstant = (net: NetId): boolean => lutOf[net]?.inputs.length === 0;
  const inputs = sources.filter(
    (net, at) =>
      !isConstant(net) &&
      dependsOn(lut.table, sources.length, at) &&
      !sources.some(
        (other, earlier) =>
          earlier < at && other === net && dependsOn(lut.table, sources.length, earlier),
      ),
  );
  if (inputs.length === sources.length)
    return sources.every((net, at) => net === lut.inputs[at]) ? lut : { ...lut, inputs };
  const table = tableOf(inputs.length, (minterm) => {
    const levels = sources.map((net) =>
      isConstant(net)
        ? Number(lutOf[net]?.table)
        : inputs.includes(net)
          ? (minterm >> inputs.indexOf(net)) & 1
          : 0,
    );
    return outputAt(
      lut.table,
      levels.reduceRight((index, level) => 2 * index + level, 0),
    );
  });
  return simplify({ inputs, output: lut.output, table }, resolve, lutOf);
}

function keepNeeded(
  original: Netlist,
  lutOf: readonly (Lut | undefined)[],
  resolve: (net: NetId) => NetId,
): CleanNetlist {
  const hardBlocks = original.hardBlocks.map((block) => ({
    ...block,
    pins: block.pins.filter(({ net }) => original.netNames[net] !== UNCONNECTED),
  }));
  const hardPins = hardBlocks.flatMap(({ pins }) => pins);
  const isNeeded = new Uint8Array(lutOf.length);
  const waiting = [...original.outputs, ...hardPins]
    .map(({ net }) => net)
    .concat(original.latches.flatMap(({ input, clock }) => [input, clock]));
  for (let net; (net = waiting.pop()) !== undefined;) {
    if (net === NO_NET || isNeeded[(net = resolve(net))]) continue;
    isNeeded[net] = 1;
    waiting.push(...(lutOf[net]?.inputs ?? []));
  }

  const luts = original.luts.flatMap(({ output }) => (isNeeded[output] && lutOf[output]) || []);
  const driven = [
    ...original.inputs,
    ...[...luts, ...original.latches].map(({ output }) => output),
    ...hardPins.filter(({ isOutput }) => isOutput).map(({ net }) => net),
  ];
  const renumbered = new Int32Array(lutOf.length).fill(NO_NET);
  driven.forEach((net, id) => (renumbered[net] = id));
  const survivor = renumbered.map((_, net) => renumbered[resolve(net)]);
  const now = (net: NetId): NetId => (net === NO_NET ? NO_NET : survivor[net]);
  const netlist: Netlist = {
    name: original.name,
    netNames: driven.map((net) => original.netNames[net]),
    inputs: original.inputs.map(now),
    outputs: original.outputs.map(({ name, net }) => ({ name, net: now(net) })),
    luts: luts.map(({ inputs, output, table }) => ({
      inputs: inputs.map(now),
      output: now(output),
      table,
    })),
    latches: original.latches.map((latch) => ({
      ...latch,
      input: now(latch.input),
      output: now(latch.output),
      clock: now(latch.clock),
    })),
    hardBlocks: hardBlocks.map((block) => ({
      ...block,
      pins: block.pins.map((pin) => ({ ...pin, net: now(pin.net) })),
    })),
  };
  return { netlist, survivor };
}
