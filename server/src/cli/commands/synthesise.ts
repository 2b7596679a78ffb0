import type { Command } from "commander";
import { UsageError } from "../../base/diagnostic";
import { groupBy } from "../../base/group";
import { count } from "../../base/wording";
import { fileKind } from "../../formats/file-kinds";
import { DESIGN_FLAGS, withExamples } from "../help";
import { addRunOptions, addSettings, type CommonFlags } from "../options";
import { Session } from "../session";
import { wroteLines } from "../terminal";

interface Flags extends CommonFlags {
  readonly output?: string;
}

export function addSynthesise(program: Command): void {
  const command = program
    .command("synthesise")
    .alias("synthesize")
    .description("Map Verilog to an architecture's LUTs and hard blocks, without routing it")
    .argument("<design>", "Verilog, or a project that names some")
    .option("-o, --output <file>", "Write the netlist as BLIF");
  addSettings(command, DESIGN_FLAGS, ["arch", "top", "defines", "includes"]);
  withExamples(addRunOptions(command), [
    ["Save the netlist that a build uses", "cya synthesise uart.v -o mapped.blif"],
  ]).action((path: string, flags: Flags) => {
    const { output } = flags;
    const session = new Session(flags);
    const input = session.open(path);
    if (input.kind !== "netlist" || !input.synthesis)
      throw new UsageError("This design is not Verilog.");
    if (output !== undefined && fileKind(output) !== "netlist")
      throw new UsageError("A netlist's name ends in .blif.");
    if (output !== undefined) session.files.write(output, input.synthesis.blif.text);

    const { name: design, luts, latches, hardBlocks } = input.read.netlist;
    const models = [...groupBy(hardBlocks, ({ model }) => model)].map(
      ([model, cells]) => [model, cells.length] as const,
    );
    const parts = [
      count(luts.length, "LUT"),
      count(latches.length, "flip-flop"),
      ...models.map(([model, total]) => `${total} of ${model}`),
    ];
    session.show(
      {
        design,
        luts: luts.length,
        latches: latches.length,
        primitives: Object.fromEntries(models),
      },
      () => `${design}: ${parts.join(", ")}${wroteLines([output ?? []].flat())}`,
    );
  });
}
