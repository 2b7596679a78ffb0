/** Turns a layout into wires and crosspoints, which have no numbers yet within their bundles. */
import type { GridLatch, NanoGrid, Rails } from "../../../formats/nano/grid";
import { across, type NanoWire } from "../../../formats/nano/wires";
import { type NetId, NO_NET } from "../../netlist/netlist";
import { type Bundle, type DiodeFabric, hasEdge, NO_BUNDLE } from "./fabric";
import type { DiodeLayout } from "./layout";
import { carrierOf, type DiodeLogic, isRoutedClock, literalAxis, type Rail } from "./logic";
import type { BundleTree } from "./tree-router";

/** Wires are told by their position in `bundleOf`. */
export interface Wiring {
  readonly bundleOf: readonly Bundle[];
  readonly links: readonly {
    readonly from: number;
    readonly to: number;
    readonly isInverted: boolean;
  }[];
  readonly constants: readonly number[];
  /** By signal: its wire in each bundle that it reaches, the driven one first. */
  readonly wiresOf: readonly ReadonlyMap<Bundle, number>[];
}

export function wiringOf(logic: DiodeLogic, fabric: DiodeFabric, layout: DiodeLayout): Wiring {
  const bundleOf: Bundle[] = [];
  const links: Wiring["links"][number][] = [];
  const constants: number[] = [];
  const wiresOf = layout.trees.map((tree) => {
    const wires = new Map<Bundle, number>();
    for (const [bundle, driver] of withSingleEntries(tree, fabric)) {
      const [from, to] = [wires.get(driver), bundleOf.push(bundle) - 1];
      wires.set(bundle, to);
      if (from !== undefined) links.push({ from, to, isInverted: false });
    }
    return wires;
  });

  logic.gates.forEach(({ cell, output, forms }, gate) => {
    const form = layout.formOf[gate];
    const rows = 2 * layout.blockOf[cell];
    const wireAt = (rail: Rail, axis: number): number =>
      found(wiresOf[found(logic.signalOf.get(rail))].get(rows + axis));
    const result = wireAt(output, form);
    const { terms } = forms[form];
    if (terms.length === 0) constants.push(result);
    for (const term of terms) {
      const to = term.length === 1 ? result : bundleOf.push(rows + across(form)) - 1;
      for (const literal of term) {
        const carrier = carrierOf(literal, logic.complements);
        links.push({
          from: wireAt(carrier, literalAxis(term, form)),
          to,
          isInverted: carrier !== literal,
        });
      }
      if (term.length === 0) constants.push(to);
      if (to !== result) links.push({ from: to, to: result, isInverted: false });
    }
  });
  return { bundleOf, links, constants, wiresOf };
}

/**
 * The same bundles, driven so that the signal enters each block only once (Equations 11 and 18):
 * where it is in a block already, it branches there. That takes as many devices.
 */
function withSingleEntries(tree: BundleTree, fabric: DiodeFabric): Map<Bundle, Bundle> {
  const driverOf = new Map<Bundle, Bundle>();
  /** By switch block. */
  const entry = new Map<number, Bundle>();
  for (let at = 0; at < tree.length; at += 2) {
    const bundle = tree[at];
    let driver = tree[at + 1];
    if (driverOf.has(bundle ^ 1) && hasEdge(fabric, bundle ^ 1, bundle)) driver = bundle ^ 1;
    else if (driver !== NO_BUNDLE) {
      driver = entry.get(fabric.exit[driver]) ?? driver;
      entry.set(fabric.exit[driver], driver);
    }
    driverOf.set(bundle, driver);
  }
  return driverOf;
}

/** `numbered` gives each wire of the wiring its place. */
export function gridOf(
  logic: DiodeLogic,
  { side, rows, columns }: DiodeFabric,
  layout: DiodeLayout,
  wiring: Wiring,
  numbered: readonly NanoWire[],
): NanoGrid {
  const { netlist, complements } = logic;
  const wiresOf = (rail: Rail): ReadonlyMap<Bundle, number> | undefined =>
    wiring.wiresOf[logic.signalOf.get(rail) ?? -1];
  const driven = (rail: Rail): NanoWire | undefined =>
    numbered[wiresOf(rail)?.values().next().value ?? -1];
  const railsOf = (net: NetId): Rails => ({
    name: netlist.netNames[net],
    value: driven(2 * net),
    complement: driven(2 * net + 1),
  });
  const readIn = (cell: number, net: NetId): NanoWire => {
    const [wires, bundle] = [found(wiresOf(2 * net)), 2 * layout.blockOf[cell]];
    // Of two, the later one: the other may be there only to drive it.
    return numbered[Math.max(wires.get(bundle) ?? -1, wires.get(bundle + 1) ?? -1)];
  };
  const latches = netlist.latches.map(
    ({ input, output, clock, edge, initial }, latch): GridLatch => {
      const cell = logic.latchCells[latch];
      const global = clock === NO_NET ? undefined : netlist.netNames[clock];
      const source = isRoutedClock(netlist, clock) ? readIn(cell, clock) : global;
      return { ...railsOf(output), data: readIn(cell, input), initial, edge, clock: source };
    },
  );
  return {
    model: netlist.name,
    side,
    rows,
    columns,
    complements,
    inputs: netlist.inputs.map(railsOf),
    outputs: netlist.outputs.map(({ name, net }, port) => ({
      name,
      wire: readIn(logic.outputCells[port], net),
    })),
    latches,
    constants: wiring.constants.map((wire) => numbered[wire]),
    crosspoints: wiring.links.map(({ from, to, isInverted }) => ({
      from: numbered[from],
      to: numbered[to],
      isInverted,
    })),
  };
}

function found<T>(value: T | undefined): T {
  if (value === undefined) throw new Error("A signal does not reach one of its readers.");
  return value;
}
