import { count } from "../../../base/wording";
import { operationsOf, slackOf } from "../../../engine/nano/synthesis/data-flow";
import { parseKernel } from "../../../formats/nano/kernel";
import { code } from "../markdown";
import { covers, type LanguageSupport, perSource } from "./support";

const NAMES_LISTED = 8;

const kernelIn = perSource((source) => parseKernel(source).value ?? { nodes: [] });

function listed(names: readonly string[]): string {
  const more = names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : "";
  return names.slice(0, NAMES_LISTED).map(code).join(", ") + more;
}

export const KERNEL: LanguageSupport = {
  occurrences: (source) =>
    kernelIn(source)
      .nodes.flatMap(({ name, isPort, mentions }) =>
        mentions.map((span, at) => ({
          ...span,
          name,
          key: `node ${name}`,
          kind: isPort ? ("parameter" as const) : ("variable" as const),
          isDefinition: at === 0,
        })),
      )
      .sort((a, b) => a.start - b.start),

  outline: (source) =>
    kernelIn(source).nodes.map(({ name, operation, isPort, mentions: [span] }) => ({
      name: name || '""',
      detail: operation,
      kind: isPort ? "field" : "function",
      span,
      nameSpan: span,
    })),

  explain(source, offset) {
    const kernel = kernelIn(source);
    const at = kernel.nodes.findIndex(({ mentions }) =>
      mentions.some((span) => covers(span, offset)),
    );
    const span = kernel.nodes[at]?.mentions.find((mention) => covers(mention, offset));
    if (!span) return undefined;
    const { name, operation, isPort, operands } = kernel.nodes[at];
    const readers = kernel.nodes
      .filter((node) => node.operands.includes(at))
      .map((node) => node.name);
    const paragraphs = [`**${code(name)}** · ${isPort ? "port" : "operation"} ${code(operation)}`];
    if (operands.length > 0)
      paragraphs.push(`Reads ${listed(operands.map((other) => kernel.nodes[other].name))}.`);
    if (readers.length > 0) paragraphs.push(`Read by ${listed(readers)}.`);
    if (!isPort) {
      const graph = operationsOf(kernel);
      const { earliest, mobility, depth } = slackOf(graph);
      const own = graph.node.indexOf(at);
      const slack =
        mobility[own] === 0
          ? "on the critical path"
          : `with a mobility of ${count(mobility[own], "step")}`;
      paragraphs.push(`Step ${earliest[own] + 1} of ${depth} at the earliest, ${slack}.`);
    }
    return { span, markdown: paragraphs.join("\n\n") };
  },
};
