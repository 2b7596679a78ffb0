import { count } from "../../base/wording";
import type { FaultMap } from "../../engine/memory/fault-map";
import { writeFaultList } from "../../formats/memory/fault-list";
import type { CacheFaultsReport } from "../../protocol/memory";
import type { Procedure, QuestionOf } from "../analysis";
import { cacheIn, cacheText, oneChipOf } from "./chips";
import type { MEMORY_FAULTS } from "./declarations";

export function faultsReport(faults: FaultMap): CacheFaultsReport {
  return { faults: faults.names(), badBlocks: new Set(faults.blocks).size };
}

export function faultsText({ faults, badBlocks }: CacheFaultsReport): string {
  return `${count(faults.length, "fault")} in ${count(badBlocks, "block")}`;
}

export default {
  answer({ subject, options }, _, host) {
    const cache = cacheIn(subject);
    const { faults, title } = oneChipOf(cache, options, host);
    const report = faultsReport(faults);
    const list = (): string => writeFaultList(report.faults, `${cacheText(cache)}, ${title}`);
    return {
      report,
      present: () => ({
        heading: `${faultsText(report)}, on ${title}.`,
        tables: [],
        plots: [],
        text: options.output === undefined ? list() : undefined,
      }),
      rows: () => [
        { chip: options.chip ?? 0, faults: report.faults.length, badBlocks: report.badBlocks },
      ],
      outputs: { output: list },
    };
  },
} satisfies Procedure<QuestionOf<typeof MEMORY_FAULTS>, never, CacheFaultsReport>;
