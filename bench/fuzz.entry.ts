import { Command } from "commander";
import { count } from "../server/src/base/wording";
import { fuzz } from "../test/support/fuzz";
import { fuzzTargets } from "../test/support/fuzz-targets";

new Command()
  .description("Feed each reader damaged input. Fails on an exception, a hang or a false range.")
  .argument("[readers...]", "Only these")
  .option("--inputs <n>", "For each reader", Number, 1_000_000)
  .option("--seed <n>", "Of the damage", Number, 2)
  .action(async (names: string[], { inputs, seed }: { inputs: number; seed: number }) => {
    for (const target of await fuzzTargets()) {
      if (names.length > 0 && !names.includes(target.name)) continue;
      const started = performance.now();
      const { accepted, failures } = await fuzz(target, inputs, seed);
      const seconds = ((performance.now() - started) / 1000).toFixed(1);
      const tried = `${count(inputs, "input")} in ${seconds} s, ${count(accepted, "valid one")}`;
      console.log(`${target.name}: ${tried}, ${count(failures.size, "problem")}`);
      for (const [problem, input] of failures) console.log(`${problem}\n${JSON.stringify(input)}`);
      if (failures.size > 0) process.exitCode = 1;
    }
  })
  .parseAsync();
