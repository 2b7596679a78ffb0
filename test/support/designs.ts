// Designs for tests that run in this process.
import { readFileSync } from "node:fs";
import { analysisNamed } from "../../server/src/analyses/registry";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { Random } from "../../server/src/base/random";
import { BUILTIN_FABRICS } from "../../server/src/engine/fabric/builtin";
import { readArchitecture } from "../../server/src/engine/fabric/read-architecture";
import { mergeSettings } from "../../server/src/formats/project/settings";
import { build } from "../../server/src/runtime/build/build";
import { NO_CACHE } from "../../server/src/runtime/host/cache";
import { Files } from "../../server/src/runtime/host/files";
import { openDesign } from "../../server/src/runtime/open/design-input";
import { quietFrontEnd } from "../../server/src/runtime/run/front-end";
import { run } from "../../server/src/runtime/run/run";

export const QUIET = { cache: NO_CACHE, jobs: 1, progress() {} };

export const example = (name) => readFileSync(`examples/${name}/${name}.blif`, "utf8");

/** A built-in fabric's text, with replacements made in it. */
export function fabricText(name, ...changes) {
  return changes.reduce((text, [from, to]) => {
    if (text.replace(from, to) === text && from !== to) throw new Error(`${name} has no ${from}`);
    return text.replace(from, to);
  }, BUILTIN_FABRICS.get(name).text);
}

export const architectureOf = (text) => valueOrThrow(readArchitecture({ path: "fabric", text }));

export function inputOf(blif, settings = {}, fabric = fabricText("k4-n4-full")) {
  const files = new Files([
    { path: "design.blif", text: blif },
    { path: "fabric.arch", text: fabric },
  ]);
  return valueOrThrow(openDesign("design.blif", { arch: "fabric.arch", ...settings }, files));
}

export const buildOf = (...args) => build(inputOf(...args), QUIET);

/** Without loops, but with constants, buffers and logic that nothing reads. */
export function randomBlif(seed, luts, lutSize = 4) {
  const random = new Random(seed);
  const inputs = Array.from({ length: 1 + random.below(8) }, (_, at) => `i${at}`);
  const latches = Array.from({ length: random.below(6) }, (_, at) => `q${at}`);
  const nets = [...inputs, ...latches];
  const any = () => nets[random.below(nets.length)];
  const lines = [];
  for (let lut = 0; lut < luts; lut++) {
    const reads = Array.from(
      { length: random.below(12) === 0 ? random.below(2) : lutSize - random.below(2) },
      any,
    );
    lines.push(`.names ${[...reads, `n${lut}`].join(" ")}`);
    for (let minterm = 0; minterm < 2 ** reads.length; minterm++) {
      if (random.below(2))
        lines.push(`${reads.map((_, at) => (minterm >> at) & 1).join("")} 1`.trim());
    }
    nets.push(`n${lut}`);
  }
  const outputs = new Set([nets.at(-1), ...Array.from({ length: 2 + (luts >> 2) }, any)]);
  const flipFlops = latches.map((name) => `.latch ${any()} ${name} re clk 0`);
  return [
    ".model random",
    `.inputs clk ${inputs.join(" ")}`,
    `.outputs ${[...outputs].join(" ")}`,
    ...flipFlops,
    ...lines,
    ".end",
    "",
  ].join("\n");
}

/** The outputs and next states for 64 seeded values of the inputs and latches, by name. */
export function behaviour({ netNames, inputs, outputs, luts, latches }) {
  const lutDriving = new Map(luts.map((lut) => [lut.output, lut]));
  const free = [...inputs, ...latches.map(({ output }) => output)].sort((a, b) =>
    netNames[a] < netNames[b] ? -1 : 1,
  );
  const ends = [
    ...outputs.map(({ name, net }) => [`out ${name}`, net]),
    ...latches.map(({ input, output }) => [`next ${netNames[output]}`, input]),
  ];
  const traces = Object.fromEntries(ends.map(([name]) => [name, ""]));
  const random = new Random(5);
  for (let round = 0; round < 64; round++) {
    const levels = new Map(free.map((net) => [net, random.below(2)]));
    const levelOf = (net) => {
      if (!levels.has(net)) {
        const { inputs: reads, table } = lutDriving.get(net);
        levels.set(
          net,
          Number(
            (table >>
              BigInt(reads.reduce((minterm, read, at) => minterm | (levelOf(read) << at), 0))) &
              1n,
          ),
        );
      }
      return levels.get(net);
    };
    for (const [name, net] of ends) traces[name] += levelOf(net);
  }
  return traces;
}

/** The report of an analysis on a design that is built already. */
export async function reportOn(built, name, options) {
  const known = { built: { ...built, settings: mergeSettings() } };
  return (await run(analysisNamed(name), { path: "design", options, known }, quietFrontEnd(QUIET)))
    .report;
}
