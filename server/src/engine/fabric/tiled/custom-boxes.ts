/** The switches that the formulas of custom switch blocks ask for. */
import { mix, Random } from "../../../base/random";
import { valueOf } from "../../../formats/arch-xml/formula";
import type { Routing } from "../architecture";
import type { Grid } from "../grid";
import { type Crossing, drivenOn, endsAt, isLowSide } from "../island/box-patterns";
import { hasSwitchBox, type Wire } from "../island/channels";
import { ONE_PLACE, startsIn } from "./lay-out";
import type { CustomBox, WireConnection, WireSet } from "./tiling";

export type CustomLinkVisitor = (
  from: Wire,
  to: Wire,
  fromSide: number,
  toSide: number,
  switchType?: number,
) => void;

type Turn = CustomBox["turns"][number];

export class CustomBoxes {
  private readonly appliesAt: ((x: number, y: number) => boolean)[];

  constructor(
    private readonly boxes: readonly CustomBox[],
    private readonly routing: Routing,
    grid: Grid,
  ) {
    this.appliesAt = boxes.map(({ where }) => placeTest(where, grid));
  }

  link(crossing: Crossing, x: number, y: number, visit: CustomLinkVisitor): void {
    this.boxes.forEach(({ turns, connections }, box) => {
      if (!this.appliesAt[box](x, y)) return;
      for (const turn of turns) {
        connections.forEach((connection, rank) => {
          // Two formulas for one pair of sides must see the wires in the same order.
          const seed = [x, y, box, rank, turn.from, turn.to].reduce(mix, 0);
          this.connect(crossing, turn, connection, new Random(seed), visit);
        });
      }
    });
  }

  private connect(
    crossing: Crossing,
    turn: Turn,
    connection: WireConnection,
    random: Random,
    visit: CustomLinkVisitor,
  ): void {
    const { wires } = crossing;
    const isTwoWay = this.routing.wires === "bidirectional";
    const arriving = wires[turn.from].filter(
      ({ decreasing }) => isTwoWay || decreasing !== isLowSide(turn.from),
    );
    const leaving = isTwoWay ? wires[turn.to] : drivenOn(crossing, turn.to);
    const from = this.select(connection.from, arriving, crossing, turn.from, random);
    const to = this.select(connection.to, leaving, crossing, turn.to, random);
    // After so many, the same switches come again.
    const most = from.length * to.length;
    const count = Math.min(most, valueOf(connection.count, { from: from.length, to: to.length }));
    for (let nth = 0; nth < count; nth++) {
      const t = nth % from.length;
      // Each further round through the driving wires goes on where the last one stopped.
      const rank = valueOf(turn.formula, { t, W: to.length }) + nth - t;
      const driven = Number.isFinite(rank) ? to.at(rank % to.length) : undefined;
      if (!driven || driven === from[t]) continue;
      visit(from[t], driven, turn.from, turn.to, connection.switchType);
      if (isTwoWay) visit(driven, from[t], turn.to, turn.from, connection.switchType);
    }
  }

  private select(
    { members, isShuffled }: WireSet,
    wires: readonly Wire[],
    crossing: Crossing,
    side: number,
    random: Random,
  ): Wire[] {
    const position = crossing.positions[side];
    const pointOf = (wire: Wire): number => {
      if (endsAt(crossing, wire, side)) return 0;
      const { length } = wire.segment;
      const fromLowEnd = position + 1 - wire.origin;
      return wire.decreasing ? (length === "long" ? wire.high : length) - fromLowEnd : fromLowEnd;
    };
    const chosen = members.flatMap(({ segments, switchPoints }) => {
      const types = segments.map((type) => this.routing.segments[type]);
      const open = wires.filter(
        (wire) => types.includes(wire.segment) && hasSwitchBox(wire, position),
      );
      return switchPoints.flatMap((point) => open.filter((wire) => pointOf(wire) === point));
    });
    return isShuffled ? random.shuffle(chosen) : chosen;
  }
}

function placeTest(where: CustomBox["where"], grid: Grid): (x: number, y: number) => boolean {
  if (typeof where !== "string") {
    const [xs, ys] = startsIn(where, grid, ONE_PLACE).map((starts) => new Set(starts));
    return (x, y) => xs.has(x) && ys.has(y);
  }
  /** On how many edges of the die the box may lie. */
  const edges = { EVERYWHERE: [0, 1, 2], PERIMETER: [1, 2], CORNER: [2], FRINGE: [1], CORE: [0] };
  return (x, y) =>
    edges[where].includes(
      Number(x === 0 || x === grid.width) + Number(y === 0 || y === grid.height),
    );
}
