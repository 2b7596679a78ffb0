import type { Command } from "commander";
import { count } from "../../base/wording";
import type { ConnectionReport, NetReport } from "../../protocol/reports";
import { sinkText } from "../../protocol/sinks";
import { reportNet } from "../../runtime/build/net";
import { type CommonFlags, designCommand } from "../options";
import { Session } from "../session";
import { table } from "../terminal";

export function addNet(program: Command): void {
  designCommand(program, "net", "Show one net: its delays, slack, base paths and alternatives", [
    ["The net called tx", "cya net uart.blif tx"],
  ])
    .argument("<name>", "The name of the net")
    .action((path: string, name: string, flags: CommonFlags) => {
      const session = new Session(flags);
      session.show(reportNet(session.open(path), name, session.context), describeNet);
    });
}

function describeNet({ net, driver, connections, slackNs, untimed }: NetReport): string {
  const heading = `${net}, driven from ${driver.tile}`;
  const slack = untimed
    ? `It has no slack, since ${untimed}.`
    : `Its slack is ${slackNs?.toFixed(3)} ns.`;
  if (connections.length === 0) return `${heading}, needs no routing. ${slack}`;
  const worstFirst = connections.toSorted(
    (a, b) => (a.slackNs ?? Infinity) - (b.slackNs ?? Infinity) || 0,
  );
  return [
    `${heading}, has ${count(connections.length, "connection")}. ${slack}`,
    ...worstFirst.map(describeConnection),
  ].join("\n\n");
}

function describeConnection(connection: ConnectionReport): string {
  const { delayNs, slackNs, budgetNs, base, alternatives } = connection;
  const slack = slackNs === null ? "not timed" : `slack ${slackNs.toFixed(3)} ns`;
  return `To ${sinkText(connection)}: ${slack}, budget ${budgetNs.toFixed(3)} ns\n${table([
    ["Path", "Delay (ns)", "Pins and wires"],
    ["base", delayNs.toFixed(3), base.join(" ")],
    ...alternatives.map(({ delayNs, path }, at) => [
      `alt ${at + 1}`,
      delayNs.toFixed(3),
      path.join(" "),
    ]),
  ])}`;
}
