/** A data-flow kernel in Graphviz's DOT: a node's label is its operation, and an edge carries a value. */
import {
  type AttributeASTNode,
  type ClusterStatementASTNode,
  type CommentASTNode,
  type EdgeASTNode,
  type FileRange,
  type GraphASTNode,
  type LiteralASTNode,
  parse,
} from "@ts-graphviz/ast";
import { sum } from "../../base/arrays";
import { type Checked, defineRules } from "../../base/diagnostic";
import { type Source, type Span, startOf } from "../../base/source";
import { count } from "../../base/wording";
import { Findings } from "../findings";
import { LIMITS, megabytes } from "../limits";
import { quoted } from "../suggest";
import { NANO_LIMITS } from "./limits";

export const KERNEL_RULES = defineRules({
  "kernel-syntax": ["error", "A kernel is not one directed graph in DOT."],
  "kernel-cycle": ["error", "An operation of a kernel depends on its own result."],
  "kernel-empty": ["error", "A kernel has no operation."],
  "kernel-unlabelled": ["warning", "A node of a kernel has no label, though others have one."],
});

export interface KernelNode {
  readonly name: string;
  /** Its label, or else its name. */
  readonly operation: string;
  /** Data enters or leaves the kernel here. A port takes no processing element and no time. */
  readonly isPort: boolean;
  /** The nodes whose values it reads. */
  readonly operands: readonly number[];
  /** Every place where the file names it. */
  readonly mentions: readonly Span[];
}

export interface Kernel {
  /** Each comes after its operands. */
  readonly nodes: readonly KernelNode[];
}

const PORT = /^(imp|exp|memr|memw)$/i;
const KEYWORD = /^(subgraph|node|edge|graph|digraph|strict)$/i;
const CYCLE_MEMBERS_NAMED = 12;

interface Vertex {
  readonly name: string;
  label?: string;
  readonly mentions: Span[];
  /** With the edge that brings each. */
  readonly operands: Map<Vertex, Span>;
}

export function parseKernel(source: Source): Checked<Kernel> {
  const findings = new Findings(source);
  const graph = parseGraph(findings);
  if (!graph) return findings.checked<Kernel>(undefined);
  const reader = new GraphReader(findings);
  reader.read(graph.children, undefined);
  if (findings.hasErrors) return findings.checked<Kernel>(undefined);

  const vertices = [...reader.vertices.values()];
  const ordered = inDataOrder(findings, vertices);
  const rank = new Map(ordered.map((vertex, at) => [vertex, at]));
  const nodes = ordered.map(({ name, label = name, mentions, operands }) => ({
    name,
    operation: label,
    isPort: PORT.test(label),
    operands: [...operands.keys()].map((operand) => rank.get(operand) ?? 0),
    mentions,
  }));
  if (!findings.hasErrors && nodes.every(({ isPort }) => isPort)) {
    const message = "The kernel has no operation. Add one, as in: sum [label = add];";
    findings.add(KERNEL_RULES["kernel-empty"], startOf(source).span, message);
  }
  if (dependencesOf(nodes) > NANO_LIMITS.kernelEdges) {
    const message = `With the values that pass through ports, the kernel is past the limit of ${count(NANO_LIMITS.kernelEdges, "edge")}.`;
    findings.pastLimit(startOf(source).span, message);
  }
  if (!findings.hasErrors) warnOfUnlabelled(findings, vertices);
  return findings.checked({ nodes });
}

/** An operation that reads a port depends on all that write to it. */
function dependencesOf(nodes: readonly KernelNode[]): number {
  const results: number[] = [];
  let dependences = 0;
  for (const { isPort, operands } of nodes) {
    const read = sum(operands.map((operand) => results[operand]));
    results.push(isPort ? read : 1);
    dependences += read;
  }
  return dependences;
}

function parseGraph(findings: Findings): GraphASTNode | undefined {
  const { text } = findings.source;
  const opening = startOf(findings.source).span;
  if (text.length > NANO_LIMITS.kernelBytes) {
    const limit = megabytes(NANO_LIMITS.kernelBytes);
    return void findings.pastLimit(opening, `The kernel is larger than the limit of ${limit}.`);
  }
  try {
    // The parser ends a comment only at a line feed, and takes no other blank than ASCII's.
    const plain = text.replace(/\r(?!\n)/g, "\n").replace(/[\u00a0\ufeff]/g, " ");
    const { children } = parse(plain, {
      maxInputSize: 0,
      maxASTNodes: 0,
      maxEdgeChainDepth: NANO_LIMITS.kernelNodes,
    });
    const graph = children.find((child) => child.type === "Graph");
    if (graph?.directed) return graph;
    const message = 'A kernel is a "digraph", whose edges "->" say which way the values go.';
    findings.add(KERNEL_RULES["kernel-syntax"], opening, message);
  } catch (error) {
    const { message, cause } = error as Error & { cause?: { location?: FileRange } };
    if (cause?.location)
      findings.add(KERNEL_RULES["kernel-syntax"], spanOfSyntax(cause), plainWords(message));
    else if (error instanceof RangeError || cause instanceof RangeError)
      findings.pastLimit(opening, `Braces nest deeper than the limit of ${LIMITS.nesting} levels.`);
    else findings.add(KERNEL_RULES["kernel-syntax"], opening, message);
  }
  return undefined;
}

/** Leaves out that a comment could stand here, which it always could. */
function plainWords(message: string): string {
  return message
    .replace(/"(#|\/\*|\/\/|<|\\")", /g, "")
    .replace("NUMBER, ", "")
    .replace("UNICODE_STRING", "a name")
    .replace(", or ", " or ")
    .replace(/(, which| Consider) .*/s, "");
}

function spanOfSyntax({ location }: { readonly location?: FileRange }): Span {
  return { start: location?.start.offset ?? 0, end: location?.end.offset ?? 0 };
}

function labelIn(attributes: readonly (AttributeASTNode | CommentASTNode)[]): string | undefined {
  return attributes
    .filter((attribute) => attribute.type === "Attribute")
    .findLast(({ key }) => key.value === "label")
    ?.value.value.trim();
}

class GraphReader {
  readonly vertices = new Map<string, Vertex>();
  private edges = 0;

  constructor(private readonly findings: Findings) {}

  /** `label` is what `node [label = …]` has set for the nodes that are new from here on. */
  read(statements: readonly ClusterStatementASTNode[], label: string | undefined, depth = 0): void {
    for (const statement of statements) {
      if (this.findings.isPastLimit) return;
      if (statement.type === "AttributeList" && statement.kind === "Node")
        label = labelIn(statement.children) ?? label;
      else if (statement.type === "Edge") this.connect(statement, label);
      else if (statement.type === "Node") {
        const vertex = this.mention(statement.id, label);
        vertex.label = labelIn(statement.children) ?? vertex.label;
      } else if (statement.type === "Subgraph") {
        if (depth < LIMITS.nesting) this.read(statement.children, label, depth + 1);
        else this.refuse(spanOfSyntax(statement), count(LIMITS.nesting, "level"));
      }
    }
  }

  private connect(edge: EdgeASTNode, label: string | undefined): void {
    const span = spanOfSyntax(edge);
    const stages = edge.targets.map((target) =>
      (target.type === "NodeRef" ? [target] : target.children).map(({ id }) =>
        this.mention(id, label),
      ),
    );
    for (let stage = 1; stage < stages.length; stage++) {
      this.edges += stages[stage - 1].length * stages[stage].length;
      if (this.edges > NANO_LIMITS.kernelEdges)
        return this.refuse(span, count(NANO_LIMITS.kernelEdges, "edge"));
      for (const reader of stages[stage])
        for (const operand of stages[stage - 1]) reader.operands.set(operand, span);
    }
  }

  private mention(id: LiteralASTNode, label: string | undefined): Vertex {
    const span = spanOfSyntax(id);
    // The parser would read `a -> subgraph { b }` as an edge to a node called "subgraph".
    if (!id.quoted && KEYWORD.test(id.value)) {
      const message = `${quoted(id.value)} is a keyword. Put a name in quotes, and a group of nodes in bare braces: a -> { b c }.`;
      this.findings.add(KERNEL_RULES["kernel-syntax"], span, message);
    }
    let vertex = this.vertices.get(id.value);
    if (!vertex) {
      vertex = { name: id.value, label, mentions: [], operands: new Map() };
      if (this.vertices.set(id.value, vertex).size > NANO_LIMITS.kernelNodes)
        this.refuse(span, count(NANO_LIMITS.kernelNodes, "node"));
    }
    vertex.mentions.push(span);
    return vertex;
  }

  private refuse(span: Span, limit: string): void {
    if (!this.findings.isPastLimit)
      this.findings.pastLimit(span, `The kernel is past the limit of ${limit}.`);
  }
}

/** Stops at the first cycle, and reports the edge that closes it. */
function inDataOrder(findings: Findings, vertices: readonly Vertex[]): Vertex[] {
  const done = new Set<Vertex>();
  const path = new Set<Vertex>();
  const visit = (vertex: Vertex): boolean => {
    if (done.has(vertex)) return true;
    path.add(vertex);
    for (const [operand, edge] of vertex.operands) {
      if (path.has(operand)) {
        const members = [...path];
        reportCycle(findings, edge, members.slice(members.indexOf(operand)).reverse());
        return false;
      }
      if (!visit(operand)) return false;
    }
    path.delete(vertex);
    done.add(vertex);
    return true;
  };
  vertices.every(visit);
  return [...done];
}

function reportCycle(findings: Findings, edge: Span, members: readonly Vertex[]): void {
  const names = members.slice(0, CYCLE_MEMBERS_NAMED).map(({ name }) => quoted(name));
  if (members.length > CYCLE_MEMBERS_NAMED) names.push("…");
  const message = `This edge closes a cycle: ${[...names, names[0]].join(" → ")}. Cut it with a MemW and a MemR port.`;
  findings.add(KERNEL_RULES["kernel-cycle"], edge, message);
}

/** In a kernel with labels, a node without one is most often a mistyped name. */
function warnOfUnlabelled(findings: Findings, vertices: readonly Vertex[]): void {
  const labelled = vertices.filter(({ label }) => label !== undefined).map(({ name }) => name);
  if (labelled.length === 0) return;
  for (const { name, label, mentions } of vertices) {
    if (label !== undefined) continue;
    const message = `${quoted(name)} has no label, and counts as an operation of its own.`;
    const word = { ...mentions[0], text: name };
    findings.unknown(KERNEL_RULES["kernel-unlabelled"], word, message, labelled);
  }
}
