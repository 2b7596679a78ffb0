/** A multiplexer at rest, solved from the transistor currents themselves. */
import { type Corner, type PerPolarity, placeInPair, type Shifts } from "./corner";
import { opposite, type Polarity } from "./transistor";

/** An inverter's pulling transistor, and the transmission gate through which it pulls a node. */
export interface SeriesPath {
  readonly puller: Polarity;
  readonly driverSize: number;
  readonly passSize: number;
}

const BISECTIONS = 11;

/** Where a rising function crosses zero between 0 and 1. */
function rootOf(rising: (level: number) => number): number {
  let level = 0.5;
  for (let step = 2; step <= BISECTIONS; step++) level += (rising(level) < 0 ? 1 : -1) / 2 ** step;
  return level;
}

/**
 * Into a shared node that is `gap` from the rail of `puller`, from inputs at the other rail.
 * `idle` is how many nominal transistors of each polarity leak.
 */
export function idleCurrent(
  corner: Corner,
  puller: Polarity,
  gap: number,
  idle: PerPolarity<number>,
): number {
  const other = opposite(puller);
  return (
    idle[other] * corner.current(other, { gate: 0, drain: 1 - gap, body: 0 }, 0) +
    idle[puller] * corner.current(puller, { gate: -gap, drain: 1 - gap, body: gap }, 0)
  );
}

/** Through a transmission gate that is on, whose ends are `near` and `far` from the rail of `puller`. */
export function passCurrent(
  corner: Corner,
  puller: Polarity,
  near: number,
  far: number,
  like: number,
  unlike: number,
): number {
  const drain = far - near;
  return (
    corner.current(puller, { gate: 1 - near, drain, body: near }, like) +
    corner.current(opposite(puller), { gate: far, drain, body: 1 - far }, unlike)
  );
}

/**
 * How many times their own resistances an inverter and two transmission gates have in series, at
 * half swing. Each raises the source of the next, which costs the more the lower the supply is.
 */
export function stackEffect(corner: Corner, puller: Polarity): number {
  const through = (near: number, far: number): number =>
    far > near ? passCurrent(corner, puller, near, far, 0, 0) : 0;
  const pulled = (level: number): number =>
    corner.current(puller, { gate: 1, drain: level, body: 0 }, 0);
  const first = rootOf((near) => {
    const middle = rootOf((level) => through(near, level) - pulled(near));
    return pulled(near) - through(middle, 0.5);
  });
  return 1 / pulled(first) / (1 / pulled(0.5) + 2 / through(0, 0.5));
}

/**
 * The supply current of the three pairs at `at`, and of the idle gates that leak against them.
 * A shared node that sags throttles those gates, and half opens the output inverter.
 */
export function restingCurrent(
  corner: Corner,
  { puller, driverSize, passSize }: SeriesPath,
  outputSize: number,
  idle: PerPolarity<number>,
  shifts: Shifts,
  at: number,
): number {
  const other = opposite(puller);
  const [like, unlike] = [at + placeInPair(puller), at + placeInPair(other)];
  const through = (polarity: Polarity, place: number, gate: number, drain: number): number =>
    corner.current(polarity, { gate, drain, body: 0 }, shifts[place]);
  const driverLeak = (level: number): number => driverSize * through(other, unlike, 0, 1 - level);
  const driverLevel = (load: number): number =>
    rootOf((level) => driverSize * through(puller, like, 1, level) - driverLeak(level) - load);
  const idleAt = (gap: number): number => passSize * idleCurrent(corner, puller, gap, idle);

  const gap = rootOf((far) => {
    const near = driverLevel(idleAt(far));
    if (near >= far) return -1;
    return (
      passSize * passCurrent(corner, puller, near, far, shifts[like + 2], shifts[unlike + 2]) -
      idleAt(far)
    );
  });
  const outputLeak = (level: number): number => through(puller, like + 4, gap, 1 - level);
  const outputLevel = rootOf(
    (level) => through(other, unlike + 4, 1 - gap, level) - outputLeak(level),
  );
  return idleAt(gap) + driverLeak(driverLevel(idleAt(gap))) + outputSize * outputLeak(outputLevel);
}
