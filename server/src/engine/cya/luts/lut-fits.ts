/** Which functions of a design a damaged LUT can hold. Each answer is worked out once. */
import type { InputFreedom } from "../../../formats/choices";
import {
  indexOf,
  type LutPart,
  Part,
  partName,
  type Resource,
  type Site,
  siteAt,
  xOf,
  yOf,
} from "../../../formats/resource-name";
import type { PackedDesign } from "../../cad/design";
import { tableOfElement } from "../../cad/pack/element-function";
import type { Element } from "../../cad/pack/packing";
import type { Chip } from "../../chip/chip";
import { DEFECTS_BY_KIND } from "../../chip/defect-kinds";
import { LutParts } from "../../chip/lut-damage";
import { NONE } from "../../fabric/graph";
import { Cofactors, type LutForm } from "../../netlist/lut-forms";

/** What a test has found at one LUT. */
export interface SiteDamage {
  readonly parts: readonly LutPart[];
  /** The LUT as a whole, or its output pin, if that is bad. */
  readonly fatal?: Resource;
  /** Equal for equal damage at any site, and empty for none. */
  readonly key: string;
}

export type DamageOf = (lut: Site) => SiteDamage;

const SOUND: SiteDamage = { parts: [], key: "" };
/** The answers for so many kinds of damage are kept. */
const REMEMBERED = 50_000;
const [UNKNOWN, FITS, MISFITS] = [0, 1, 2];

export function damageOn(chip: Chip, lutSize: number): DamageOf {
  const lutParts = new LutParts(lutSize, chip.kinds);
  const wholeKinds = (["lut", "pin"] as const).filter((kind) => chip.kinds.includes(kind));
  return (lut) => {
    for (const kind of wholeKinds) {
      const site = kind === "lut" ? lut : siteAt(Part.output, xOf(lut), yOf(lut), indexOf(lut));
      if (chip.isBad({ kind, site }, DEFECTS_BY_KIND[kind].area))
        return { parts: [], fatal: { kind, site }, key: "dead" };
    }
    const parts = lutParts.badAt(lut, chip);
    return parts.length === 0 ? SOUND : { parts, key: parts.map(partName).join() };
  };
}

/** One LUT of one chip, with the answers so far by function. */
export interface TestedLut extends SiteDamage {
  readonly answers: Uint8Array;
}

export class LutFits {
  /** In the order of their clusters. */
  readonly elements: readonly Element[];
  /** By element. One with a flip-flop counts as another function than one without. */
  private readonly functionOf: Int32Array;
  private readonly functions: Cofactors[] = [];
  private readonly answers = new Map<string, Uint8Array>();

  constructor(
    { netlist, packing, architecture }: PackedDesign,
    private readonly freedom: InputFreedom,
    tableOf = tableOfElement,
  ) {
    const { lutSize } = architecture.cluster;
    const numbers = new Map<bigint, number>();
    this.elements = packing.flat();
    this.functionOf = Int32Array.from(this.elements, (element) => {
      const table = tableOf(netlist, element, lutSize);
      const number = numbers.get(table) ?? this.functions.push(new Cofactors(table, lutSize)) - 1;
      numbers.set(table, number);
      return 2 * number + Number(element.latch !== NONE);
    });
  }

  tested({ parts, fatal, key }: SiteDamage): TestedLut {
    let answers = this.answers.get(key);
    if (!answers) {
      if (this.answers.size >= REMEMBERED) this.answers.clear();
      this.answers.set(key, (answers = new Uint8Array(2 * this.functions.length)));
    }
    return { parts, fatal, key, answers };
  }

  fits(element: number, { parts, fatal, answers }: TestedLut): boolean {
    const at = this.functionOf[element];
    if (answers[at] === UNKNOWN) {
      const lacksFlipFlop = at % 2 === 1 && parts.some(({ kind }) => kind === "lut-ff");
      const fits = !fatal && !lacksFlipFlop && this.cofactorsOf(element).fits(parts, this.freedom);
      answers[at] = fits ? FITS : MISFITS;
    }
    return answers[at] === FITS;
  }

  formFor(element: number, { parts }: SiteDamage): LutForm | undefined {
    return this.cofactorsOf(element).formFor(parts, this.freedom);
  }

  cofactorsOf(element: number): Cofactors {
    return this.functions[this.functionOf[element] >> 1];
  }
}
