// Fits the device model to a SPICE model card. See docs/variation.md.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import type { FittedPolarity, Process } from "../server/src/engine/device/process";
import type { Polarity } from "../server/src/engine/device/transistor";
import { replaceFile } from "../server/src/runtime/host/replace-file";
import { fitCurrents } from "./device/fit";
import { type Card, cardAt } from "./device/ngspice";

interface Options {
  readonly feature: number;
  readonly nmosVth0: number;
  readonly pmosVth0: number;
  readonly minVdd: number;
  readonly maxVdd: number;
  readonly output: string;
}

const DIGITS = 6;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function magnitude(text: string): number {
  const value = Math.abs(Number(text));
  if (value > 0 && Number.isFinite(value)) return value;
  throw new InvalidArgumentError("Expected a number other than 0.");
}

function fitPolarity(card: Card, polarity: Polarity, options: Options): FittedPolarity {
  const fit = fitCurrents(card, polarity, [options.minVdd, options.maxVdd]);
  const errors = `${percent(fit.rmsError)} rms, ${percent(fit.worstError)} at worst`;
  console.log(`${polarity}: ${fit.points} points, error ${errors}`);
  return { referenceThreshold: options[`${polarity}Vth0`], currents: fit.constants };
}

function fitProcess(path: string, options: Options): void {
  if (options.minVdd >= options.maxVdd) throw new Error("--min-vdd must be below --max-vdd.");
  const card = cardAt(path, readFileSync(path, "utf8"), options.feature * 1e-9);
  const fitted: Process = {
    version: 1,
    card: basename(path),
    featureSize: card.featureSize,
    minSupply: options.minVdd,
    maxSupply: options.maxVdd,
    nmos: fitPolarity(card, "nmos", options),
    pmos: fitPolarity(card, "pmos", options),
  };
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toPrecision(DIGITS)) : value;
  replaceFile(options.output, `${JSON.stringify(fitted, rounded, 2)}\n`);
}

const program = new Command("fit-process")
  .description("Fits the transistor currents of the device model to a model card, with ngspice.")
  .argument("<card>", "a SPICE file with an NMOS and a PMOS model")
  .requiredOption("--feature <nm>", "length and width of the smallest transistor", magnitude)
  .requiredOption("--nmos-vth0 <V>", "the architecture's vth0 that means this card", magnitude)
  .requiredOption("--pmos-vth0 <V>", "the same for PMOS", magnitude)
  .option("--min-vdd <V>", "lowest supply", magnitude, 0.3)
  .option("--max-vdd <V>", "highest supply", magnitude, 0.8)
  .requiredOption("-o, --output <file>", "where to write the constants, as JSON")
  .action(fitProcess);

try {
  program.parse();
} catch (error) {
  program.error(`error: ${(error as Error).message}`);
}
