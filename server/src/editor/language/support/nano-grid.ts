import { Findings } from "../../../formats/findings";
import { parseNanoDefects } from "../../../formats/nano/defects";
import { isDiode, type NanoGrid } from "../../../formats/nano/grid";
import { GRID_STATEMENTS, parseGrid } from "../../../formats/nano/parse-grid";
import {
  blockKind,
  blockName,
  type BlockPlace,
  crossingOf,
  type NanoWire,
  parseWire,
  placeOfWire,
  ROW,
  wireName,
} from "../../../formats/nano/wires";
import { linesOf } from "../../../formats/text/lines";
import { code } from "../markdown";
import { covers, type LanguageSupport, lineContext, type Occurrence, perSource } from "./support";

/** By statement: which of its words are wires that it drives. */
const DRIVEN = new Map([
  ["input", [2, 3]],
  ["latch", [2, 3]],
  ["constant", [1]],
  ["diode", [2]],
  ["switch", [2]],
]);
const STATEMENTS = new Map<string, readonly string[]>(Object.entries(GRID_STATEMENTS));

const gridIn = perSource((source) => parseGrid(source).value?.grid);

const wiresIn = perSource((source) => {
  const found: Occurrence[] = [];
  for (const line of linesOf(new Findings(source))) {
    line.forEach(({ text, start, end }, at) => {
      const wire = parseWire(text.replace(/^!/, ""));
      if (wire === undefined) return;
      const name = wireName(wire);
      const isDefinition = DRIVEN.get(line[0].text.toLowerCase())?.includes(at) ?? false;
      found.push({ start, end, name, key: `wire ${name}`, kind: "enumMember", isDefinition });
    });
  }
  return found;
});

function describeStatement(keyword: string): string | undefined {
  const [usage, meaning] = STATEMENTS.get(keyword) ?? [];
  return meaning && `**${code(`${keyword} ${usage}`.trim())}** · ${meaning}`;
}

function describeBlock(block: BlockPlace): string {
  return `${code(blockName(block))}, a ${blockKind(block.x, block.y)}`;
}

function describeWire(wire: NanoWire): string {
  const place = placeOfWire(wire);
  return `**${code(wireName(wire))}** · ${place.axis === ROW ? "row" : "column"} ${place.index} of ${describeBlock(place)}`;
}

/** Follows a wire back through switches and turns, and says what makes its signal. */
function describeSignal(grid: NanoGrid, last: NanoWire): string {
  const onto = new Map(
    grid.crosspoints.map(({ to }) => [to, [] as NanoGrid["crosspoints"][number][]]),
  );
  for (const point of grid.crosspoints) onto.get(point.to)?.push(point);
  const passed = new Set<NanoWire>();
  let wire = last;
  let points = onto.get(wire) ?? [];
  while (points.length === 1 && !points[0].isInverted && !passed.has(wire)) {
    passed.add(wire);
    wire = points[0].from;
    points = onto.get(wire) ?? [];
  }
  const source = [...grid.inputs, ...grid.latches].find(
    ({ value, complement }) => value === wire || complement === wire,
  );
  if (source)
    return `It carries ${source.value === wire ? "" : "the complement of "}${code(source.name)}.`;
  const isRow = placeOfWire(wire).axis === ROW;
  const subject = wire === last ? "It is" : `It carries ${code(wireName(wire))}, which is`;
  const operands = points
    .filter(isDiode)
    .map(({ from, isInverted }) => code(`${isInverted ? "!" : ""}${wireName(from)}`));
  return `${subject} ${operands.length === 0 ? `always ${isRow ? 0 : 1}` : `the ${isRow ? "OR" : "AND"} of ${operands.join(", ")}`}.`;
}

export const NANO_GRID: LanguageSupport = {
  occurrences: wiresIn,

  explain(source, offset) {
    const { before, word } = lineContext(source, offset);
    const wire = parseWire(word.text.replace(/^!/, ""));
    if (before.length === 0 || wire === undefined) {
      const markdown = before.length === 0 && describeStatement(word.text.toLowerCase());
      return markdown ? { span: word, markdown } : undefined;
    }
    const grid = gridIn(source);
    return {
      span: word,
      markdown: [describeWire(wire), ...(grid ? [describeSignal(grid, wire)] : [])].join("\n\n"),
    };
  },

  complete(source, offset) {
    const { before, word } = lineContext(source, offset);
    if (before.length > 0) return undefined;
    const suggestions = [...STATEMENTS.keys()].map((label) => ({
      label,
      kind: "keyword" as const,
      documentation: describeStatement(label),
    }));
    return { span: word, suggestions };
  },
};

const defectsIn = perSource((source) => parseNanoDefects(source).value ?? []);

export const NANO_DEFECTS: LanguageSupport = {
  explain(source, offset) {
    const entry = defectsIn(source).find(({ span }) => covers(span, offset));
    if (!entry) return undefined;
    const { resource, span } = entry;
    if (resource.kind === "block")
      return { span, markdown: `**Dead:** ${describeBlock(resource)}` };
    if (resource.kind === "wire")
      return { span, markdown: `${describeWire(resource.wire)}\n\nIt is broken.` };
    const block = crossingOf(resource.from, resource.to) ?? crossingOf(resource.to, resource.from);
    return block && { span, markdown: `**Open:** a crosspoint of ${describeBlock(block)}` };
  },
};
