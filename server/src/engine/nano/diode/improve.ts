/** Anneals diodes plus switches: over routes and forms (Section 6.2 of Datta et al.), or over blocks too (6.3). */
import { type Annealable, anneal, type Cooling, isAccepted } from "../../../base/annealing";
import type { Progress } from "../../../base/progress";
import type { Random } from "../../../base/random";
import type { DiodeLayout, LiveLayout } from "./layout";
import { OVERUSE_COST, type Rerouting } from "./tree-router";

/** A move that needs a longer detour would not be accepted anyway. */
const WIDEST_MARGIN = 16;
const MOST_BLOCKED = 3;
const BLOCKED_WITHIN = 3;
/** Of the moves that leave the cells where they are. */
const FORM_SHARE = 0.25;
/** A cell that moves often does better with the other form, since its signals come from other sides. */
const FLIP_ON_MOVE = 0.25;
const REROUTES_PER_CELL_MOVE = 0.4;
/** At each temperature that ends with too many wires in some nanoblock. */
const OVERUSE_GROWTH = 1.1;

/** Returns the best layout seen, which is never worse than the first. With a `reach`, cells move too. */
export function improveLayout(
  layout: LiveLayout,
  cooling: Cooling,
  random: Random,
  progress: Progress,
): DiodeLayout {
  const annealer = new DeviceAnnealer(layout, cooling.reach !== undefined, random);
  if (layout.trees.length > 0) anneal(annealer, cooling, progress);
  layout.negotiate(() => progress(1));
  annealer.settle();
  return annealer.best;
}

export function isBetterLayout(
  a: Pick<DiodeLayout, "overuse" | "devices">,
  b: DiodeLayout,
): boolean {
  return (a.overuse - b.overuse || a.devices - b.devices) < 0;
}

class DeviceAnnealer implements Annealable {
  best: DiodeLayout;
  private overuseCost = OVERUSE_COST;
  /** Each signal once for each of its readers. */
  private readonly byReader: number[];

  constructor(
    private readonly layout: LiveLayout,
    private readonly movesCells: boolean,
    private readonly random: Random,
  ) {
    this.best = layout.snapshot();
    this.byReader = layout.logic.signals.flatMap(({ readers }, signal) =>
      readers.map(() => signal),
    );
  }

  settle(): void {
    if (isBetterLayout(this.layout, this.best)) this.best = this.layout.snapshot();
    if (this.layout.overuse > 0) this.overuseCost *= OVERUSE_GROWTH;
  }

  private cost(): number {
    return this.layout.devices + this.overuseCost * this.layout.overuse;
  }

  /** Where cells move, only their moves steer the reach. */
  tryMove(temperature: number, reach: number): boolean {
    if (!this.movesCells) return this.tryInPlace(temperature);
    if (this.random.unit() < REROUTES_PER_CELL_MOVE) this.tryInPlace(temperature);
    return this.tryCellMove(temperature, reach);
  }

  private tryInPlace(temperature: number): boolean {
    const { layout, random } = this;
    const { gates, cells } = layout.logic;
    if (gates.length > 0 && random.unit() < FORM_SHARE) {
      const gate = random.below(gates.length);
      return this.attempt(
        () => layout.flipForm(gate),
        cells[gates[gate].cell].signals,
        {},
        temperature,
      );
    }
    const signal = this.byReader[random.below(this.byReader.length)];
    const tree = layout.trees[signal];
    const cut = tree[2 * random.below(tree.length / 2)];
    return this.attempt(
      () => {},
      [signal],
      { cut, blocked: this.blocksNear(cut >> 1) },
      temperature,
    );
  }

  private tryCellMove(temperature: number, reach: number): boolean {
    const { layout, random } = this;
    const move = layout.sites.drawMove(reach, random);
    if (!move) return false;
    const moved = move.cells.map((cell) => layout.logic.cells[cell]);
    const flipped = moved[0].gates.filter(() => random.unit() < FLIP_ON_MOVE);
    const change = (): void => {
      layout.moveCells(move);
      for (const gate of flipped) layout.flipForm(gate);
    };
    const signals = [...new Set(moved.flatMap((cell) => cell.signals))];
    return this.attempt(change, signals, {}, temperature);
  }

  /** `toggle` makes a change, and undoes it when it is called again. */
  private attempt(
    toggle: () => void,
    signals: readonly number[],
    how: Rerouting,
    temperature: number,
  ): boolean {
    const { layout } = this;
    const before = this.cost();
    const oldTrees = signals.map((signal) => layout.trees[signal]);
    const bounded = { cut: how.cut, blocked: how.blocked, widestMargin: WIDEST_MARGIN };
    toggle();
    const isRouted = signals.every((signal) => layout.reroute(signal, bounded));
    if (isRouted && isAccepted(this.cost() - before, temperature, this.random)) return true;
    toggle();
    signals.forEach((signal, at) => layout.setTree(signal, oldTrees[at]));
    return false;
  }

  private blocksNear(block: number): number[] {
    const { random } = this;
    const { side } = this.layout.fabric;
    const near = (at: number): number =>
      Math.min(side - 1, Math.max(0, at - BLOCKED_WITHIN + random.below(2 * BLOCKED_WITHIN + 1)));
    return Array.from(
      { length: random.below(MOST_BLOCKED + 1) },
      () => near(Math.floor(block / side)) * side + near(block % side),
    );
  }
}
