import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ChipSimulator } from "../server/src/analyses/yield/simulator";
import { sum } from "../server/src/base/arrays";
import { valueOrThrow } from "../server/src/base/diagnostic";
import { wholeNumber } from "../server/src/cli/options";
import { Part, partOf } from "../server/src/formats/resource-name";
import { Files } from "../server/src/runtime/host/files";
import { openDesign } from "../server/src/runtime/open/design-input";
import { benchCommand, circuitsOf, columns, cya, onFullFabric, printResults } from "./harness";

const LEVEL = { rate: 1e-4 };
const CAUSES = ["Wire taken", "Pin taken", "Defect", "No alternative"] as const;

const command = benchCommand("Why chips fail with one alternative, in the setting of Table 4.2")
  .option("--chips <n>", "Chips for each circuit", wholeNumber(1, 1e7), 5000)
  .parse();
const { chips } = command.opts<{ chips: number }>();

function causesOn(path: string): (typeof CAUSES)[number][] {
  const input = valueOrThrow(openDesign(path, {}, new Files()));
  if (input.kind !== "bitstream") throw new Error(`${path} is no bitstream.`);
  const { bitstream } = input.opened;
  const conditions = { levels: [LEVEL], uses: [1], kinds: ["wire", "switch"], seed: 1 } as const;
  const simulator = new ChipSimulator(bitstream, conditions);
  return Array.from({ length: chips }, (_, chip) => simulator.load(chip, LEVEL).failure)
    .filter((failure) => failure !== undefined)
    .map((failure) => {
      const rejection = failure.at(1)?.rejection;
      if (rejection?.cause !== "taken") return rejection ? "Defect" : "No alternative";
      const part = partOf(bitstream.graph.site[rejection.node]);
      return part === Part.input || part === Part.output ? "Pin taken" : "Wire taken";
    });
}

const scratch = mkdtempSync(join(tmpdir(), "cya-bench-"));
const rows = circuitsOf(command).map((circuit): [string, number[]] => {
  const path = join(scratch, `${circuit}.cyab`);
  cya("build", ...onFullFabric(circuit), "--alternatives", 1, "-o", path);
  const found = causesOn(path);
  const counts = [found, ...CAUSES.map((cause) => found.filter((one) => one === cause))];
  return [circuit, counts.map(({ length }) => (100 * length) / chips)];
});
rmSync(scratch, { recursive: true });
console.log(`Percent of ${chips} chips that fail, by what stops the alternative`);
const mean = { title: "Mean", of: (values: number[]) => sum(values) / values.length };
printResults(columns(2, "All", ...CAUSES), new Map(rows), mean);
