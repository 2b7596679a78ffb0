import { defineRules, diagnose, InputError } from "../../base/diagnostic";
import { connectionsOfNet, fanoutOf } from "../../engine/cad/connections";
import { routedTiming } from "../../engine/cad/timing/routed-timing";
import { alternativesOf } from "../../engine/cya/alternatives/alternatives";
import { alternativeMaker, prepareStrategy } from "../../engine/cya/alternatives/makers";
import { budgetsOf } from "../../engine/cya/bitstream";
import { type NetId, NO_NET } from "../../engine/netlist/netlist";
import { netNamed } from "../../engine/netlist/read-netlist";
import { quoted, withSuggestion } from "../../formats/suggest";
import type { NetReport } from "../../protocol/reports";
import type { Context } from "../host/context";
import { type DesignInput, netLocation } from "../open/design-input";
import { netOfBit } from "../open/verilog/signals";
import { netReport } from "../reports/net-report";
import { routeInput } from "./build";

export const NET_RULES = defineRules({
  "unknown-net": ["error", "A command names a net that the design does not have."],
});

export function requireNet(input: DesignInput, name: string): NetId {
  const { netNames, outputs } =
    input.kind === "netlist" ? input.read.netlist : input.opened.bitstream.netlist;
  const net =
    input.kind === "netlist"
      ? netNamed(input.read, netOfBit(input.synthesis?.signals ?? [], name) ?? name)
      : (outputs.find((port) => port.name === name)?.net ?? netNames.indexOf(name));
  if (net !== NO_NET) return net;
  const wasRemoved = input.kind === "netlist" && input.read.flat.netNames.includes(name);
  const message = wasRemoved
    ? `The net ${quoted(name)} is constant or unused, so clean-up removed it.`
    : `The design has no net ${quoted(name)}.`;
  const diagnostic = diagnose(NET_RULES["unknown-net"], netLocation(input), message);
  throw new InputError([wasRemoved ? diagnostic : withSuggestion(diagnostic, name, netNames)]);
}

/** Finds the alternatives of this net alone. They are the same as in a whole build. */
export function reportNet(input: DesignInput, name: string, context: Context): NetReport {
  const net = requireNet(input, name);
  if (input.kind === "bitstream") {
    const { bitstream } = input.opened;
    const lists = connectionsOfNet(bitstream.connections, net).map((connection) =>
      alternativesOf(bitstream.alternatives, connection),
    );
    return netReport(
      { design: bitstream, timing: routedTiming(bitstream), budgets: bitstream.budgets },
      net,
      lists,
    );
  }
  const { design } = routeInput(input, context);
  const strategy = prepareStrategy(design, input.settings, (fraction) =>
    context.progress("alternatives", fraction),
  );
  const lists =
    fanoutOf(design.connections, net) > 0
      ? alternativeMaker(design, strategy).forNet(net, input.settings.alternatives)
      : [];
  const timing = routedTiming(design);
  return netReport({ design, timing, budgets: budgetsOf(design, timing.delays) }, net, lists);
}
