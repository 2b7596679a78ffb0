/**
 * A placed and routed design as it changes, with its count of devices and of wires.
 *
 * Invariant: `devices` and `overuse` are those of the present blocks, forms and trees. A tree is
 * never changed in place, so a change is undone by putting the old one back.
 */
import type { Progress } from "../../../base/progress";
import type { Random } from "../../../base/random";
import { across, COLUMN, ROW } from "../../../formats/nano/wires";
import type { Bundle, DiodeFabric } from "./fabric";
import { type DiodeLogic, NO_GATE, type SignalEnd } from "./logic";
import type { CellMove, NanoblockSites } from "./sites";
import { type BundleTree, type Rerouting, type TreeEnds, TreeRouter } from "./tree-router";

/** A layout at one moment, as plain data. */
export interface DiodeLayout {
  /** By cell, by gate and by signal. */
  readonly blockOf: Int32Array;
  readonly formOf: Uint8Array;
  readonly trees: readonly BundleTree[];
  readonly devices: number;
  /** The wires that it takes beyond those that the nanoblocks have. */
  readonly overuse: number;
}

const NO_TREE: BundleTree = [];
const NEGOTIATION_PASSES = 60;
/** Negotiation ends after so many passes that set no record. */
const FRUITLESS_PASSES = 10;
const HISTORY_GAIN = 2;

export class LiveLayout {
  readonly formOf: Uint8Array;
  readonly trees: BundleTree[];
  devices = 0;
  overuse = 0;
  /** By bundle. */
  private readonly used: Int32Array;
  private readonly router: TreeRouter;

  /** The cells must be placed. No signal is routed yet. */
  constructor(
    readonly logic: DiodeLogic,
    readonly fabric: DiodeFabric,
    readonly sites: NanoblockSites,
    random: Random,
    formOf?: Uint8Array,
  ) {
    this.formOf = Uint8Array.from(
      formOf ??
        logic.gates.map(({ forms }) => (forms[COLUMN].diodes < forms[ROW].diodes ? COLUMN : ROW)),
    );
    this.trees = logic.signals.map(() => NO_TREE);
    this.used = new Int32Array(fabric.capacity.length);
    this.router = new TreeRouter(fabric, this.used, random);
    for (const gate of logic.gates.keys()) this.countGate(gate, 1);
  }

  snapshot(): DiodeLayout {
    const { devices, overuse } = this;
    const [blockOf, formOf, trees] = [
      this.sites.blockOf.slice(),
      this.formOf.slice(),
      [...this.trees],
    ];
    return { blockOf, formOf, trees, devices, overuse };
  }

  /** Making the same move again undoes it. Its signals then need routing. */
  moveCells(move: CellMove): void {
    const { cells } = this.logic;
    for (const cell of move.cells) for (const gate of cells[cell].gates) this.countGate(gate, -1);
    this.sites.exchange(move);
    for (const cell of move.cells) for (const gate of cells[cell].gates) this.countGate(gate, 1);
  }

  /** Between a sum of products and a product of sums. Its signals then need routing. */
  flipForm(gate: number): void {
    this.countGate(gate, -1);
    this.formOf[gate] = across(this.formOf[gate]);
    this.countGate(gate, 1);
  }

  /** Mends `old` to fit the present blocks and forms. If that fails, the signal is left without a tree. */
  reroute(signal: number, how: Rerouting = {}, old = this.trees[signal]): boolean {
    this.setTree(signal, NO_TREE);
    const tree = this.router.route(this.endsOf(signal), old, how);
    if (tree) this.setTree(signal, tree);
    return tree !== undefined;
  }

  setTree(signal: number, tree: BundleTree): void {
    this.countTree(this.trees[signal], -1);
    this.trees[signal] = tree;
    this.countTree(tree, 1);
  }

  /** As in PathFinder: a bundle that stays overused grows dearer, until some signal gives way. */
  negotiate(progress: Progress): void {
    const { used, trees } = this;
    const { history } = this.router;
    const isOverused = (bundle: Bundle): boolean => used[bundle] > this.fabric.capacity[bundle];
    let best = { trees: [...trees], overuse: this.overuse, pass: 0 };
    for (
      let pass = 0;
      this.overuse > 0 && pass < Math.min(NEGOTIATION_PASSES, best.pass + FRUITLESS_PASSES);
      pass++
    ) {
      for (const bundle of used.keys())
        if (isOverused(bundle)) history[bundle] += HISTORY_GAIN * (1 + pass);
      trees.forEach((tree, signal) => {
        const crowded = tree.filter((bundle, at) => at % 2 === 0 && isOverused(bundle));
        if (crowded.length === 0) return;
        progress(pass / NEGOTIATION_PASSES);
        if (!this.reroute(signal, { cut: crowded[pass % crowded.length] }))
          this.setTree(signal, tree);
      });
      if (this.overuse < best.overuse) best = { trees: [...trees], overuse: this.overuse, pass };
    }
    best.trees.forEach((tree, signal) => this.setTree(signal, tree));
    history.fill(0);
  }

  private endsOf(signal: number): TreeEnds {
    const { driver, readers } = this.logic.signals[signal];
    const ends: Bundle[] = [];
    const add = ({ cell, gate }: SignalEnd, axis: number): void => {
      const rows = 2 * this.sites.blockOf[cell];
      if (gate === NO_GATE) ends.push(rows + ROW, rows + COLUMN);
      else ends.push(rows + axis, rows + axis);
    };
    add(driver, driver.gate === NO_GATE ? ROW : this.formOf[driver.gate]);
    for (const reader of readers) {
      const axes = reader.gate === NO_GATE ? 1 << ROW : reader.axes[this.formOf[reader.gate]];
      if (axes & (1 << ROW)) add(reader, ROW);
      if (axes & (1 << COLUMN)) add(reader, COLUMN);
    }
    return ends;
  }

  private countGate(gate: number, sign: number): void {
    const { cell, forms } = this.logic.gates[gate];
    const form = this.formOf[gate];
    this.devices += sign * forms[form].diodes;
    this.take(2 * this.sites.blockOf[cell] + across(form), sign * forms[form].termWires);
  }

  /** Each bundle but the root is reached through one device. */
  private countTree(tree: BundleTree, sign: number): void {
    if (tree.length > 0) this.devices += sign * (tree.length / 2 - 1);
    for (let at = 0; at < tree.length; at += 2) this.take(tree[at], sign);
  }

  private take(bundle: Bundle, wires: number): void {
    const excess = this.used[bundle] - this.fabric.capacity[bundle];
    this.used[bundle] += wires;
    this.overuse += Math.max(0, excess + wires) - Math.max(0, excess);
  }
}
