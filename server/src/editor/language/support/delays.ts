import { count } from "../../../base/wording";
import { columnTitled, DELAY_COLUMNS } from "../../../formats/delays/columns";
import { parseDelays } from "../../../formats/delays/delays";
import { labelText, ratiosOf } from "../../../formats/delays/ratios";
import { Findings } from "../../../formats/findings";
import { ELEMENT_CLASSES } from "../../../formats/process/variation-section";
import { code } from "../markdown";
import { covers, type LanguageSupport, lineContext, type OutlineItem, perSource } from "./support";

const CELL_DIVIDER = /[,;\t"]/;

const tableOf = perSource((source) => {
  const { readings } = parseDelays(new Findings(source));
  return { readings, ratios: ratiosOf(readings) };
});

export const DELAYS: LanguageSupport = {
  /** One item for each run of rows that are of one chip. */
  outline(source) {
    const { readings } = tableOf(source);
    const items: OutlineItem[] = [];
    let first = 0;
    readings.forEach(({ label, end }, at) => {
      if (readings[at + 1]?.label === label) return;
      const nameSpan = { start: readings[first].start, end: readings[first].end };
      items.push({
        name: labelText(label) || "chip",
        detail: count(at + 1 - first, "reading"),
        kind: "object",
        span: { start: nameSpan.start, end },
        nameSpan,
      });
      first = at + 1;
    });
    return items;
  },

  explain(source, offset) {
    const { word } = lineContext(source, offset, CELL_DIVIDER);
    const { readings, ratios } = tableOf(source);
    const at = readings.findIndex((reading) => covers(reading, offset));
    if (at < 0) {
      const column = columnTitled(word.text);
      return column && { span: word, markdown: `**${code(column)}** · ${DELAY_COLUMNS[column]}` };
    }
    const { start, end, column, nominalPs, label, class: kind } = readings[at];
    if (column === "value") return undefined;
    const base =
      column === "ratio" || nominalPs ? "its nominal delay" : "what is usual for its class";
    const whose = [kind ?? "", labelText(label)].filter(Boolean).map(code);
    const markdown = [`**${ratios[at].toFixed(3)}** times ${base}`, ...whose].join(" · ");
    return { span: { start, end }, markdown };
  },

  /** Above the first reading, a cell is a title. */
  complete(source, offset) {
    const { word, start } = lineContext(source, offset, CELL_DIVIDER);
    const above = source.text.slice(0, start);
    const suggestions = /^[^#\r\n]*\b(ps|ratio|mhz|value)\b/im.test(above)
      ? (/\bclass\b/i.test(above.slice(0, 2000)) ? ELEMENT_CLASSES : []).map((label) => ({
          label,
          kind: "value" as const,
        }))
      : Object.entries(DELAY_COLUMNS).map(([label, documentation]) => ({
          label,
          kind: "property" as const,
          documentation,
        }));
    return { span: word, suggestions };
  },
};
