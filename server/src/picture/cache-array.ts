/** A cache as a grid, with sets across and ways down. Bars under the sets are their misses. */
import { largest } from "../base/arrays";
import { groupBy } from "../base/group";
import { count, grouped, percent } from "../base/wording";
import type { CacheViewReport, FrameState } from "../protocol/memory";
import type { Picture } from "../protocol/presentation";
import type { Shape } from "../protocol/shapes";
import { THEMED } from "./palette";

const CELL = 11;
const SETS_PER_BAND = 64;
const SETS_PER_LABEL = 8;
const LEFT = 56;
const LEGEND_HEIGHT = 26;
const TITLE_HEIGHT = 22;
const LABEL_HEIGHT = 16;
const BAR_HEIGHT = 26;
const FONT = 11;
const MARK = 4;
const FAULTS_NAMED = 6;

const LOOKS: Record<FrameState, { readonly color: string; readonly meaning: string }> = {
  sound: { color: THEMED.cluster, meaning: "in use" },
  mended: { color: THEMED.repair, meaning: "mended" },
  redirected: { color: THEMED.used, meaning: "redirected" },
  half: { color: THEMED.alternative, meaning: "half in use" },
  lends: { color: THEMED.reserved, meaning: "lends its cells" },
  off: { color: THEMED.vacant, meaning: "switched off" },
};

function label(text: string, x: number, y: number, align: "start" | "end" = "start"): Shape {
  return { kind: "text", color: THEMED.faintText, size: FONT, text, x, y, align };
}

function legend(): Shape[] {
  const shapes: Shape[] = [];
  let x = LEFT;
  for (const { color, meaning } of Object.values(LOOKS)) {
    shapes.push(
      { kind: "boxes", color, at: [x, 4, CELL - 1, CELL - 1] },
      label(meaning, x + CELL + 3, 13),
    );
    x += 2 * CELL + 8 + 0.55 * FONT * meaning.length;
  }
  return [
    ...shapes,
    { kind: "boxes", color: THEMED.text, at: [x + 3, 7, MARK, MARK] },
    label("has a fault", x + CELL + 3, 13),
  ];
}

/** Gathers boxes by colour, since one shape draws any number of them. */
class ArrayDrawing {
  readonly labels: Shape[] = [];
  readonly tips: { box: number[]; text: string }[] = [];
  private readonly boxes = new Map<string, number[]>(
    // Marks come last, to lie on top.
    [...Object.values(LOOKS).map(({ color }) => color), THEMED.defect, THEMED.text].map((color) => [
      color,
      [],
    ]),
  );

  constructor(
    private readonly faultsIn: ReadonlyMap<string, readonly string[]>,
    private readonly mostMisses: number,
  ) {}

  get shapes(): Shape[] {
    return [
      ...[...this.boxes].map(([color, at]): Shape => ({ kind: "boxes", color, at })),
      ...this.labels,
    ];
  }

  addSet(set: number, states: readonly FrameState[], x: number, top: number): void {
    if ((x - LEFT) % (SETS_PER_LABEL * CELL) === 0) this.labels.push(label(`s${set}`, x, top - 4));
    states.forEach((state, way) => {
      const y = top + way * CELL;
      const box = [x, y, CELL - 1, CELL - 1];
      const faults = this.faultsIn.get(`s${set}w${way}`) ?? [];
      if (x === LEFT && (states.length <= 4 || way % 4 === 0))
        this.labels.push(label(`w${way}`, x - 4, y + 9, "end"));
      this.boxes.get(LOOKS[state].color)?.push(...box);
      if (faults.length > 0) this.boxes.get(THEMED.text)?.push(x + 3, y + 3, MARK, MARK);
      else if (state === "sound") return;
      const named =
        faults.slice(0, FAULTS_NAMED).join(", ") + (faults.length > FAULTS_NAMED ? "…" : "");
      this.tips.push({
        box,
        text: `Set ${set}, way ${way}: ${LOOKS[state].meaning}.${named && ` Faults: ${named}`}`,
      });
    });
  }

  addMisses(set: number, misses: number, x: number, top: number): void {
    const height = (BAR_HEIGHT - 2) * Math.sqrt(misses / this.mostMisses);
    if (x === LEFT) this.labels.push(label("misses", x - 4, top + 12, "end"));
    this.boxes.get(THEMED.defect)?.push(x, top + 2, CELL - 1, height);
    this.tips.push({
      box: [x, top, CELL - 1, BAR_HEIGHT],
      text: `Set ${set}: ${count(misses, "miss", "misses")}`,
    });
  }
}

/** The schemes stand one below the other, and their bars share a scale. */
export function cachePicture({ schemes, faults, firstSet }: CacheViewReport): Picture {
  const mostMisses = largest(schemes.flatMap(({ setMisses = [] }) => setMisses));
  const drawing = new ArrayDrawing(
    groupBy(faults, (name) => name.split(".")[0]),
    mostMisses || 1,
  );
  let y = LEGEND_HEIGHT;
  for (const { scheme, works, capacity, misses, frames, setMisses } of schemes) {
    const facts = [
      works ? "works" : "does not work",
      `${percent(capacity)} usable`,
      misses === undefined ? [] : count(misses, "miss", "misses"),
    ];
    const text = `${scheme}: ${facts.flat().join(", ")}`;
    y += TITLE_HEIGHT;
    drawing.labels.push({
      kind: "text",
      color: THEMED.text,
      size: FONT + 2,
      text,
      x: LEFT,
      y: y - 4,
      align: "start",
    });
    const waysHeight = frames[0].length * CELL;
    const bandHeight = LABEL_HEIGHT + waysHeight + (setMisses ? BAR_HEIGHT : 0) + 2;
    frames.forEach((states, at) => {
      const x = LEFT + (at % SETS_PER_BAND) * CELL;
      const top = y + Math.floor(at / SETS_PER_BAND) * bandHeight + LABEL_HEIGHT;
      drawing.addSet(firstSet + at, states, x, top);
      if (setMisses) drawing.addMisses(firstSet + at, setMisses[at], x, top + waysHeight);
    });
    y += Math.ceil(frames.length / SETS_PER_BAND) * bandHeight;
  }
  if (mostMisses > 0) {
    const scale = `Bars grow with the square root of a set's misses, up to ${grouped(mostMisses)}.`;
    drawing.labels.push(label(scale, LEFT, (y += LABEL_HEIGHT)));
  }
  return {
    title: "Sets and ways",
    width: LEFT + SETS_PER_BAND * CELL + CELL,
    height: y + CELL,
    shapes: [...legend(), ...drawing.shapes],
    tips: drawing.tips,
  };
}
