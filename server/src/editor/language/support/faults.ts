import { count } from "../../../base/wording";
import { Findings } from "../../../formats/findings";
import { type CacheFault, faultName, parseFaultList } from "../../../formats/memory/fault-list";
import { code } from "../markdown";
import { covers, type LanguageSupport, perSource } from "./support";

const faultsIn = perSource((source) => parseFaultList(new Findings(source)));

/** The name of the block or the spare that a fault lies in. */
function homeOf(fault: CacheFault): string {
  return faultName(fault).split(".")[0];
}

function describe(fault: CacheFault): string {
  if ("spare" in fault) return `Spare ${fault.kind} ${fault.spare} of sub-array ${fault.subarray}`;
  const block = `the block in set ${fault.set}, way ${fault.way}`;
  if (fault.kind === "block") return `Every cell of ${block}`;
  return fault.kind === "tag"
    ? `Tag bit ${fault.bit} of ${block}`
    : `Data bit ${fault.bit}, in byte ${fault.bit >> 3}, of ${block}`;
}

export const FAULTS: LanguageSupport = {
  occurrences: (source) =>
    faultsIn(source).map(({ fault, span }) => ({
      ...span,
      name: faultName(fault),
      key: `cache block ${homeOf(fault)}`,
      kind: "enumMember",
      isDefinition: false,
    })),

  outline: (source) =>
    faultsIn(source).map(({ fault, span }) => ({
      name: faultName(fault),
      detail: fault.kind,
      kind: "object",
      span,
      nameSpan: span,
    })),

  explain(source, offset) {
    const { fault, span } = faultsIn(source).find(({ span }) => covers(span, offset)) ?? {};
    if (!fault || !span) return undefined;
    const inSet = faultsIn(source).flatMap(({ fault: other }) =>
      "set" in other && "set" in fault && other.set === fault.set ? other.way : [],
    );
    const set =
      inSet.length > 0 ? ` This set has faults in ${count(new Set(inSet).size, "way")}.` : "";
    return { span, markdown: `**${code(faultName(fault))}** · ${describe(fault)}.${set}` };
  },
};
