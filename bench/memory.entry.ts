/** The speed and the memory of `cya memory`. It needs no outside tool. */
import { appendFileSync, createReadStream, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { table } from "../server/src/cli/terminal";
import { unpacked } from "../server/src/formats/memory/trace/unpack";
import type { MemorySimulationReport, MemoryYieldReport } from "../server/src/protocol/memory";
import { cya, machine, type Run } from "./harness";

const EXAMPLE = join(__dirname, "../examples/cache/program.trace.xz");
const SHORT_REPEATS = 30;

async function main(folder: string): Promise<void> {
  const [small, large, trace] = ["l1.cache.json", "l2.cache.json", "trace"].map((name) =>
    join(folder, name),
  );
  writeFileSync(small, JSON.stringify({ size: "32KB", ways: 8, blockBytes: 64, rate: 1e-3 }));
  writeFileSync(large, JSON.stringify({ size: "8MB", ways: 32, blockBytes: 64, rate: 1e-4 }));
  const once = await buffer(unpacked(EXAMPLE, createReadStream(EXAMPLE)));

  const simulated = (repeats: number): Run<MemorySimulationReport> => {
    writeFileSync(trace, "");
    for (let done = 0; done < repeats; done++) appendFileSync(trace, once);
    return cya(
      "memory",
      "simulate",
      small,
      "--trace",
      trace,
      "--stream",
      "both",
      "--scheme",
      "salvage",
      "--chip",
      0,
    );
  };
  const [short, long] = [simulated(SHORT_REPEATS), simulated(10 * SHORT_REPEATS)];
  const traceRow = ({
    report,
    seconds,
    processorSeconds,
    peakMegabytes,
  }: typeof short): string[] => {
    const millions = report.results[0].accesses / 1e6;
    return [
      `${millions.toFixed(1)} million lines`,
      seconds.toFixed(1),
      processorSeconds.toFixed(1),
      peakMegabytes.toFixed(0),
      (millions / processorSeconds).toFixed(1),
    ];
  };
  const yieldRow = (name: string, ...flags: string[]): string[] => {
    const { seconds, processorSeconds, peakMegabytes } = cya<MemoryYieldReport>(
      "memory",
      "yield",
      large,
      "--chips",
      1000,
      ...flags,
    );
    return [
      `1,000 chips of 8 MB, ${name}`,
      seconds.toFixed(1),
      processorSeconds.toFixed(1),
      peakMegabytes.toFixed(0),
      "-",
    ];
  };
  console.log(machine());
  console.log(
    table([
      ["", "Seconds", "Processor seconds", "Peak MB", "Million lines a processor second"],
      traceRow(short),
      traceRow(long),
      yieldRow("salvage", "--scheme", "salvage"),
      yieldRow("every scheme"),
    ]),
  );
}

const folder = mkdtempSync(join(tmpdir(), "cya-memory-"));
void main(folder).finally(() => rmSync(folder, { recursive: true }));
