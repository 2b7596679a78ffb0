/** A schedule for simulated annealing that always ends: it spends a budget of moves. */
import type { Progress } from "./progress";
import type { Random } from "./random";

/** The share of moves that should succeed; the reach of a move is steered to keep it there. */
const BEST_ACCEPTANCE = 0.3;
const TEMPERATURES = 80;
/** One at each temperature, and the last at zero. */
export const ROUNDS = TEMPERATURES + 1;
const MOVES_BETWEEN_REPORTS = 256;

export interface Cooling {
  /** In all. */
  readonly moves: number;
  /** The first and the last. A round at zero follows. */
  readonly temperature: readonly [number, number];
  /** The least and the most. Moves start at the most. */
  readonly reach?: readonly [number, number];
}

export interface Annealable {
  /** Makes a random move, and undoes it unless it is accepted. */
  tryMove(temperature: number, reach: number): boolean;
  /** Called before each temperature, with the share of the schedule that is done. */
  prepare?(done: number): void;
  /** Called after each temperature. */
  settle?(): void;
}

export function anneal(state: Annealable, cooling: Cooling, progress: Progress): void {
  const [leastReach, mostReach] = cooling.reach ?? [1, 1];
  const moves = Math.ceil(cooling.moves / ROUNDS);
  let reach = mostReach;
  for (let step = 0; step <= TEMPERATURES; step++) {
    const done = step / TEMPERATURES;
    const temperature = step === TEMPERATURES ? 0 : geometricBetween(cooling.temperature, done);
    state.prepare?.(done);
    let accepted = 0;
    for (let move = 0; move < moves; move++) {
      if (move % MOVES_BETWEEN_REPORTS === 0) progress(done);
      if (state.tryMove(temperature, Math.round(reach))) accepted++;
    }
    state.settle?.();
    const steered = reach * (1 - BEST_ACCEPTANCE + accepted / moves);
    reach = Math.min(mostReach, Math.max(leastReach, steered));
  }
}

export function geometricBetween([first, last]: readonly [number, number], done: number): number {
  return first * (last / first) ** done;
}

/** The rule of Metropolis. */
export function isAccepted(worsening: number, temperature: number, random: Random): boolean {
  return worsening <= 0 || random.unit() < Math.exp(-worsening / temperature);
}
