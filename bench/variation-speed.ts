import { execFileSync } from "node:child_process";

const REPORT_TIME =
  'data:text/javascript,import{isMainThread}from"node:worker_threads";if(isMainThread)process.on("exit",()=>console.log("\\0"+JSON.stringify(process.cpuUsage())))';

/** Of one command of any build. */
export function processorSeconds(cli: string, ...args: (string | number)[]): number {
  const output = execFileSync(
    process.execPath,
    ["--import", REPORT_TIME, cli, ...args.map(String)],
    {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
    },
  );
  const { user, system } = JSON.parse(output.split("\0")[1]) as NodeJS.CpuUsage;
  return (user + system) / 1e6;
}
