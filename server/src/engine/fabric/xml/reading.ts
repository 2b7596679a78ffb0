import type { Span } from "../../../base/source";
import { ARCH_RULES } from "../../../formats/arch/rules";
import { type Formula, FormulaError, parseFormula } from "../../../formats/arch-xml/formula";
import { asWarning } from "../../../formats/arch-xml/held-findings";
import { Findings } from "../../../formats/findings";
import { LIMITS } from "../../../formats/limits";
import type { XmlElement } from "../../../formats/xml/element";
import type { Cluster, Flexibility, RingArchitecture } from "../architecture";

export const MAX_PINS = 1000;

/** The part of an architecture that each dialect writes in its own way. */
export type Logic = Pick<RingArchitecture, "cluster" | "pads" | "layout" | "delays">;

/** Says where our model of the fabric departs from the file. */
export class Departures {
  private readonly aside = new Set<XmlElement>();

  constructor(private readonly findings: Findings) {}

  /** For a second reading of the same file, of which the user hears nothing. */
  unreported(): Departures {
    return new Departures(new Findings(this.findings.source));
  }

  /** For a part that is not built at all, so that nothing inside it is reported. */
  setAside(element: XmlElement): void {
    this.aside.add(element);
  }

  isSetAside(element: XmlElement): boolean {
    return this.aside.has(element);
  }

  /** The fabric that we build could still be made from the described one, or nearly. */
  simplified(span: Span, message: string): void {
    this.findings.add(ARCH_RULES["arch-simplified"], span, message);
  }

  /** The fabric that we build may route better or worse than the described one. */
  replaced(span: Span, message: string): void {
    this.findings.add(asWarning(ARCH_RULES["arch-simplified"]), span, message);
  }

  unsupported(span: Span, message: string): undefined {
    this.findings.add(ARCH_RULES["arch-unsupported"], span, message);
    return undefined;
  }
}

export function flexibility(type: string | undefined, value: number): Flexibility {
  return { unit: type === "abs" ? "tracks" : "fraction", value: type === "full" ? 1 : value };
}

/** One that is missing, or has a mistake, gives `otherwise`. */
export function formulaIn(
  element: XmlElement,
  attribute: string,
  variables: readonly string[],
  departures: Departures,
  otherwise: Formula = 0,
): Formula {
  const text = element.text(attribute);
  try {
    return text === undefined ? otherwise : parseFormula(text, variables);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    departures.unsupported(element.at(attribute), error.message);
    return otherwise;
  }
}

/** Returns the cluster if the rest of the flow can work with it. */
export function buildable(
  cluster: Cluster,
  block: XmlElement,
  departures: Departures,
): Cluster | undefined {
  const { lutSize, inputs, outputs } = cluster;
  const refuse = (message: string): undefined => departures.unsupported(block.at("name"), message);
  if (lutSize > LIMITS.lutSize)
    return refuse(`Its LUTs have ${lutSize} inputs, and the limit is ${LIMITS.lutSize}.`);
  if (inputs.length + outputs.length > MAX_PINS)
    return refuse(`A cluster has at most ${MAX_PINS} pins.`);
  const baseInputs = inputs.filter(({ spare }) => !spare).length;
  if (baseInputs < lutSize)
    return refuse(`Only ${baseInputs} routed pins lead to its ${lutSize}-input LUTs.`);
  if (
    [...inputs, ...outputs].some((pin) => pin.sides.length === 0 || pin.flexibility.value === 0)
  ) {
    return refuse("A pin of this cluster lies on no side, or reaches no track.");
  }
  return cluster;
}
