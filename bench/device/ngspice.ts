import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Polarity } from "../../server/src/engine/device/transistor";

/** A SPICE file with one model of each polarity, and the size of its smallest transistor. */
export interface Card {
  readonly path: string;
  readonly models: Readonly<Record<Polarity, string>>;
  readonly featureSize: number;
}

/** Takes the first model of each polarity. */
export function cardAt(path: string, text: string, featureSize: number): Card {
  const modelOf = (polarity: Polarity): string => {
    const match = new RegExp(`^\\s*\\.model\\s+([^\\s.]+)\\S*\\s+${polarity}\\b`, "im").exec(text);
    if (!match) throw new Error(`${path} has no .model of type ${polarity}.`);
    return match[1];
  };
  return { path, featureSize, models: { nmos: modelOf("nmos"), pmos: modelOf("pmos") } };
}

/** `nodes` are drain, gate, source and body. A positive shift weakens either polarity. */
export function transistorLine(
  card: Card,
  name: string,
  polarity: Polarity,
  nodes: string,
  shift = 0,
): string {
  const size = `l=${card.featureSize} w=${card.featureSize}`;
  const delvto = polarity === "nmos" ? shift : -shift;
  return `m${name} ${nodes} ${card.models[polarity]} ${size} delvto=${delvto}`;
}

/** Runs `commands` on a circuit, and returns each `name = value` that they print. */
export function simulate(
  card: Card,
  circuit: readonly string[],
  commands: readonly string[],
): (name: string) => number {
  const deck = [
    "device model",
    ".include card.lib",
    // The default tolerances are as large as the currents of a transistor that is off.
    ".options gmin=1e-16 abstol=1e-16 chgtol=1e-20",
    ...circuit,
    ".control",
    // Its threads wait by spinning, which is very slow on a busy machine.
    "set num_threads=1",
    ...commands,
    "quit",
    ".endc",
    ".end",
  ];
  const folder = mkdtempSync(join(tmpdir(), "cya-spice-"));
  try {
    copyFileSync(card.path, join(folder, "card.lib"));
    writeFileSync(join(folder, "deck.cir"), deck.join("\n"));
    const run = spawnSync("ngspice", ["-b", "deck.cir"], { cwd: folder, encoding: "utf8" });
    if (run.error) throw new Error(`Cannot run ngspice: ${run.error.message}`);
    const printed = new Map(
      [...run.stdout.matchAll(/^(\S+)\s*=\s*(\S+)/gm)].map(([, name, text]) => [
        name,
        Number(text),
      ]),
    );
    return (name) => {
      const value = printed.get(name);
      if (value === undefined)
        throw new Error(`ngspice gave no ${name}:\n${run.stderr.slice(0, 2000)}`);
      return value;
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
