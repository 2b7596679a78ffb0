import type { Command } from "commander";
import { defectModel } from "../../analyses/chips";
import { requireKnownLuts } from "../../engine/chip/lut-damage";
import { resourceName } from "../../formats/resource-name";
import { routedDesign } from "../../runtime/build/build";
import { defectMapOf } from "../../runtime/load/defect-maps";
import { addSettings, CHIP_KEYS, chipOption, type CommonFlags, designCommand } from "../options";
import { Session } from "../session";

export function addDefects(program: Command): void {
  const command = designCommand(program, "defects", "Print a simulated chip as a defect map", [
    ["Save chip 7", "cya defects uart.blif --chip 7 --rate 1e-3 > chip7.defects"],
  ]).addOption(chipOption().makeOptionMandatory());
  addSettings(command, "Chips:", CHIP_KEYS).action(
    (path: string, flags: CommonFlags & { chip: number }) => {
      const session = new Session(flags);
      const input = session.open(path);
      const [design, model] = [routedDesign(input, session.context), defectModel(input.settings)];
      requireKnownLuts(design, model.kinds);
      const { lutSize } = design.architecture.cluster;
      const { defects, text } = defectMapOf(design.graph, model, flags.chip, lutSize);
      session.show({ chip: flags.chip, defects: defects.map(resourceName) }, () => text.trimEnd());
    },
  );
}
