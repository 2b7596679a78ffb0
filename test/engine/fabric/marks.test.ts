// Holds the mark of each statement against what the reader does when that statement is changed.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BUILTIN_FABRICS } from "../../../server/src/engine/fabric/builtin";
import { readArchitecture } from "../../../server/src/engine/fabric/read-architecture";
import { ARCH_KEYWORDS } from "../../../server/src/formats/arch/keywords";
import { BUILT, describeMark } from "../../../server/src/formats/arch/mark";
import { portsOf } from "../../../server/src/formats/arch-xml/blocks";
import { isUnread } from "../../../server/src/formats/arch-xml/marks";
import { parseArchXml } from "../../../server/src/formats/arch-xml/parse";
import { defineDialect, TEXT } from "../../../server/src/formats/arch-xml/schema";
import { blocksInScope, candidatesFor } from "../../../server/src/formats/arch-xml/symbols";
import { VPR5 } from "../../../server/src/formats/arch-xml/vpr5";
import { VTR } from "../../../server/src/formats/arch-xml/vtr";
import { Findings } from "../../../server/src/formats/findings";
import { edited } from "../../support/marked";

const KINDS = ["built", "without effect", "simplified"];

test("no element, attribute or keyword is unmarked, and each departure has its reason", () => {
  const marks = [VTR, VPR5]
    .flatMap(({ elements }) => elements)
    .flatMap((spec) => [spec, ...spec.attributes.values()])
    .concat(Object.values(ARCH_KEYWORDS))
    .map(({ mark }) => mark);
  expect(marks.length).toBeGreaterThan(600);
  expect(marks.filter(({ kind }) => !KINDS.includes(kind))).toEqual([]);
  expect(marks.filter(({ kind, note }) => kind !== "built" && !note)).toEqual([]);
});

test("a dialect with an unmarked element or attribute cannot be defined", () => {
  const table = { architecture: { meaning: "", attributes: { "a?": [TEXT, ""] } } };
  expect(() => defineDialect("VTR", table, {})).toThrow("no mark");
  expect(() => defineDialect("VTR", table, { architecture: [BUILT] })).toThrow("<architecture> a");
});

test("a mark reads as a sentence", () => {
  const { attributes } = VTR.elements.find(({ tag }) => tag === "switch");
  expect(["R", "buf_size", "type"].map((name) => describeMark(attributes.get(name).mark))).toEqual([
    "Built.",
    "Without effect here. It serves VPR's estimate of area.",
    "Simplified. A short or a buffer is always on only as an override in a switch box.",
  ]);
});

const change = (text, ...edits) => edits.reduce((sum, [from, to]) => edited(sum, from, to), text);
const SMALL = readFileSync("test/formats/small-vtr.xml", "utf8");
const OUTER_PORTS = /<input name="I"[^]*?<clock name="clk" num_pins="1"\/>/;
const TIES = ["I", "O", "clk"].map((port) => `<direct from="slot.${port}" to="clb.${port}"/>`);
const BIDIRECTIONAL = '<wire_switch name="wire"/><opin_switch name="wire"/>';
const CHANNELS =
  '<chan_width_distr><io width="1"/><x distr="uniform" peak="1"/><y distr="uniform" peak="1"/></chan_width_distr>';
const EVERY_PLACE = ["corners", 'row starty="3"', 'single x="3" y="3"', "region"]
  .map((start) => `<${start} type="EMPTY" priority="0"/>`)
  .join("");
const CUSTOM_BOX = `<switchblocklist><switchblock name="a" type="unidir">
  <switchblock_location type="XY_SPECIFIED"/><switchfuncs><func type="lr" formula="t"/></switchfuncs>
  <wireconn num_conns="to" from_type="L2" from_switchpoint="0" to_type="L2" to_switchpoint="0"/>
  <wireconn num_conns="to"><from type="L2" switchpoint="0"/><to type="L2" switchpoint="0"/></wireconn>
</switchblock></switchblocklist>`;
const LINK =
  '<directlist><direct name="l" from_pin="clb.O[0]" to_pin="clb.I[0]" x_offset="0" y_offset="1" z_offset="0"/></directlist>';
const MEMORY_PORTS =
  '<input name="d" num_pins="2" port_class="data_in"/><output name="q" num_pins="2" port_class="data_out"/>';
const MEMORY = `<pb_type name="ram" blif_model=".names" class="memory">${MEMORY_PORTS}</pb_type>`;
const MEMORY_TILE = `<tile name="ram"><sub_tile name="ram"><equivalent_sites><site pb_type="ram"/></equivalent_sites>${MEMORY_PORTS}
  <fc in_type="frac" in_val="1" out_type="frac" out_val="1"/></sub_tile></tile>`;
const SPARES = BUILTIN_FABRICS.get("k6-n8-spares").text.replace(/<!--[^]*?-->/g, "");
const HARD_TYPE = SPARES.match(/<type [^]*<\/type>/)[0]
  .replace(/name="[^"]*"/, 'name=".ram"')
  .replace(/type="fill"[^/]*/, 'type="col" start="2" repeat="4" priority="9"');

/** Between them they have a place for every statement. */
const SAMPLES = {
  VTR: [
    change(
      SMALL,
      ["<fill ", '<col type="EMPTY" startx="2" repeatx="4" priority="5"/><fill '],
      ['<mux name="wire"/>', '<mux_inc name="wire"/><mux_dec name="wire"/>'],
      ['<delay_constant max="7e-11"', '<delay_constant min="7e-11"'],
      ['<T_clock_to_Q max="1e-10"', '<T_clock_to_Q min="1e-10"'],
      ['Tdel="70e-12"/>', '><Tdel num_inputs="2" delay="1e-11"/></switch>'],
      ['out_val="0.25"/>', '$&<pinlocations pattern="spread"/>'],
      [
        'out_val="0.25"/>',
        'out_val="0.25"><fc_override port_name="I" fc_type="frac" fc_val="1"/></fc>',
      ],
      ["</segmentlist>", '<segment name="L1" type="unidir"><mux name="pin"/></segment>$&'],
      [
        'output="clb.O"/>',
        'output="clb.O"><delay_matrix type="max" in_port="ble[0].out" out_port="clb.O[0]">1e-11</delay_matrix></direct>',
      ],
      [
        '<delay_constant max="9e-11"',
        '<delay_constant max="9e-11" in_port="clb.I[0]" out_port="ble.in"/>$&',
      ],
      ['<site pb_type="clb"/>', '$&<site pb_type="twin"/>'],
      ["</complexblocklist>", `<pb_type name="twin">${SMALL.match(OUTER_PORTS)}</pb_type>$&`],
    ),
    change(
      SMALL,
      [
        /<auto_layout[^>]*>([^]*)<\/auto_layout>/,
        '<fixed_layout name="f" width="6" height="6"><layer>$1</layer></fixed_layout>',
      ],
      ['<sub_tile name="clb">', '<sub_tile name="slot">'],
      ['<site pb_type="clb"/>', `<site pb_type="clb" pin_mapping="custom">${TIES.join("")}</site>`],
      [
        /<fc in_type="frac" in_val="0.5".*/,
        '<pinlocations pattern="custom"><loc side="top">slot.I slot.O</loc></pinlocations>',
      ],
      ["</device>", '<default_fc in_type="frac" in_val="1" out_type="frac" out_val="1"/>$&'],
      ['type="unidir"', 'type="bidir"'],
      ['<mux name="wire"/>', BIDIRECTIONAL],
      ["</segmentlist>", `<segment type="bidir">${BIDIRECTIONAL}</segment>$&`],
      ["</device>", `${CHANNELS}$&`],
      [/<tile name="io">\s*<sub_tile[^>]*>([^]*?)<\/sub_tile>/, '<tile name="io" capacity="3">$1'],
      [
        /<pb_type name="lut"[^]*?<\/interconnect>/,
        '<mode name="one">$&</mode><mode name="other"/>',
      ],
    ),
    change(
      SMALL,
      [/<tiles>[^]*<\/layout>/, '<layout width="4" height="4"/>'],
      [/<connection_block.*/, '<timing C_ipin_cblock="0" T_ipin_cblock="0"/>'],
      [
        '<pb_type name="io">',
        '<pb_type name="io" capacity="2"><fc default_in_type="frac" default_in_val="1" default_out_type="frac" default_out_val="1"/>',
      ],
      ['<mux name="wire"/>', `$&${BIDIRECTIONAL}`],
      [
        OUTER_PORTS,
        '$&<fc in_type="frac" in_val="0.5" out_type="frac" out_val="1"><pin name="I" fc_type="frac" fc_val="1"/></fc><gridlocations><loc type="fill" priority="1"/></gridlocations>',
      ],
      [
        "</complexblocklist>",
        '<pb_type name="ram"><gridlocations><loc type="col" start="2" repeat="4" priority="2"/><loc type="rel" pos="0.3"/></gridlocations></pb_type>$&',
      ],
    ),
    change(
      SMALL,
      [
        '<tile name="clb">',
        '<tile name="clb" width="2" height="2"><switchblock_locations pattern="all"/>',
      ],
      [
        '<tile name="io">',
        '$&<switchblock_locations pattern="custom"><sb_loc type="full"/></switchblock_locations>',
      ],
      ["<fill ", `${EVERY_PLACE}$&`],
      ["</complexblocklist>", `${MEMORY}$&${LINK}`],
      ["</tiles>", `${MEMORY_TILE}$&`],
      ["<fill ", '<single type="ram" x="1" y="1" priority="3"/>$&'],
      [
        'output="ff.D"/>',
        'output="ff.D"><pack_pattern name="p" in_port="lut.out" out_port="ff.D"/></direct>',
      ],
      ['type="wilton"', 'type="custom"'],
      [
        "</segmentlist>",
        `<segment name="L1" type="unidir"><mux name="pin"/></segment>$&${CUSTOM_BOX}`,
      ],
    ),
  ],
  "VPR 5": [
    change(
      SPARES,
      [/<(tech|nmos|pmos|wire) [^>]*>/g, ""],
      [/<layout[^>]*>/, '<layout width="4" height="4"/>'],
      [
        /<subblocks([^>]*?)(\/>|>[^]*<\/subblocks>)/,
        `<subblocks$1><timing>${["T_comb", "T_seq_in", "T_seq_out"].map((tag) => `<${tag}><trow>1e-10</trow><trow>1e-10</trow></${tag}>`).join("")}</timing></subblocks>`,
      ],
      [
        /(<timing>\s*<tedge[^]*<\/timing>\s*)?<\/type>/,
        `<timing><tedge type="T_fb_ipin_to_sblk_ipin">1e-10</tedge></timing></type>${HARD_TYPE}`,
      ],
      ["</switchlist>", '<switch type="mux" name="wire"/>$&'],
      [/<sb [^]*<\/cb>/, BIDIRECTIONAL],
      ['type="unidir"', 'type="bidir"'],
      ["</segmentlist>", '<segment type="bidir">' + BIDIRECTIONAL + "</segment>$&"],
      ["</device>", `${CHANNELS}<timing/>$&`],
    ),
    change(
      SPARES,
      ["</switchlist>", '<switch type="mux" name="wire"/>$&'],
      ["</segment>", `${BIDIRECTIONAL}$&`],
    ),
  ],
};

/** Values that a statement of this type might be given at this element. */
function valuesFor(type, element, root) {
  const names = (elements) => elements.map((one) => one.text("name"));
  switch (type.kind) {
    case "number":
      return [1, 2, 7, 0.5, 0, 3e-12].filter(
        (value) => value >= type.least && value <= type.most && (!type.whole || value % 1 === 0),
      );
    case "list":
      return valuesFor(type.of, element, root);
    case "word":
      return type.choices;
    case "reference":
    case "references":
      return [...names(candidatesFor(type.to, element, root)), ...(type.or ?? [])];
    case "pins":
      return blocksInScope(element, root).flatMap((block) =>
        names(portsOf(block)).map((port) => `${block.text("name")}.${port}[0]`),
      );
    default:
      return ["2", "other"];
  }
}

/** The least that makes an element whole, and with `isFull` all that it may hold. */
function written(spec, parent, root, isFull, nth = 0) {
  const pick = (type) => valuesFor(type, parent, root).at(-nth);
  const attributes = [...spec.attributes]
    .filter(([, { required }]) => required || isFull)
    .map(([name, { type }]) => ` ${name}="${pick(type)}"`);
  const children = [...spec.children.values()]
    .filter((child) => child.required || (isFull && child.spec !== spec))
    .map((child) => written(child.spec, parent, root, isFull, nth));
  const content = spec.content ? pick(spec.content) : "";
  return `<${spec.tag}${attributes.join("")}>${content}${children.join("")}</${spec.tag}>`;
}

const spliced = (text, { start, end }, middle) => text.slice(0, start) + middle + text.slice(end);

/** The sample with one statement changed, added or taken out: each as the statement and a text. */
function* variantsOf(text) {
  const { root, specs } = parseArchXml(new Findings({ path: "a.xml", text }));
  for (const [element, spec] of specs) {
    const afterName = { start: element.name.end, end: element.name.end };
    for (const [name, attribute] of spec.attributes) {
      const old = element.value(name);
      for (const value of valuesFor(attribute.type, element, root)) {
        yield [
          attribute,
          old ? spliced(text, old, value) : spliced(text, afterName, ` ${name}="${value}"`),
        ];
      }
    }
    if (element !== root) yield [spec, spliced(text, element.span, "")];
    for (const item of spec.content ? element.words().slice(0, 1) : [])
      for (const value of valuesFor(spec.content, element, root))
        yield [spec, spliced(text, item, value)];

    const whole = text
      .slice(element.span.start, element.span.end)
      .replace(/\/>$/, `></${element.tag}>`);
    const holding = (child) =>
      spliced(
        text,
        element.span,
        whole.replace(/<\/\w+>$/, (end) => child + end),
      );
    for (const { spec: child } of spec.children.values()) {
      for (const isFull of isUnread(child.mark) ? [false, true] : [false])
        for (const nth of [0, 1])
          yield [child, holding(written(child, element, root, isFull, nth))];
    }
  }
}

/** The process is compared by the delays that follow from it, and by its variation. */
function outcomeOf(text) {
  const { value, diagnostics } = readArchitecture({ path: "a.xml", text });
  const saying = (code) =>
    diagnostics.filter((found) => found.code === code).map(({ message }) => message);
  return {
    model:
      value &&
      JSON.stringify({
        ...value,
        inFormat1: undefined,
        technology: value.technology?.thresholdSigma,
      }),
    reports: saying("arch-simplified").join(),
    isUnbuildable: saying("arch-unsupported").length > 0,
  };
}

/** How many sound changes of one statement, in one sample, must leave the model as it is. */
const TRIES = 3;

/** By statement, what its changes did: the model "changed" or stayed the "same", and so on. */
function effectsIn(samples) {
  const effects = new Map();
  for (const sample of samples) {
    const before = outcomeOf(sample);
    expect(before.model).toBeDefined();
    const tries = new Map();
    for (const [statement, text] of variantsOf(sample)) {
      const seen = effects.get(statement) ?? new Set();
      effects.set(statement, seen);
      const isSettled =
        holds(statement, seen) && (!isUnread(statement.mark) || tries.get(statement) >= TRIES);
      if (isSettled) continue;
      const { model, reports, isUnbuildable } = outcomeOf(text);
      if (!model) seen.add(isUnbuildable ? "unbuildable" : "refused");
      else seen.add(model === before.model ? "same" : "changed");
      if (model && reports !== before.reports) seen.add("reported");
      if (model) tries.set(statement, (tries.get(statement) ?? 0) + 1);
    }
  }
  return effects;
}

function holds({ mark, type }, seen) {
  if (mark.kind === "simplified") return seen.has("reported");
  const hasEffect = seen.has("changed") || seen.has("unbuildable");
  if (mark.kind === "without effect")
    return seen.has("same") && !hasEffect && !seen.has("reported");
  // A name that is in use cannot be changed alone, and a required element cannot be left out.
  const isName = ["definition", "reference", "pins"].includes(type?.kind);
  return hasEffect || (seen.has("refused") && (isName || !type));
}

test.for([VTR, VPR5])(
  "the marks of $name are true of the reader",
  { timeout: 600_000 },
  (dialect) => {
    const effects = effectsIn(SAMPLES[dialect.name]);
    const untrue = [];
    const byElement = new Map();
    /** An element shows its effect through what it holds, too. */
    const visit = (spec) => {
      if (byElement.has(spec)) return byElement.get(spec);
      const seen = new Set(effects.get(spec));
      byElement.set(spec, seen);
      const children = [...spec.children.values()].map((child) => child.spec);
      const inside = isUnread(spec.mark)
        ? children.map((child) => effects.get(child))
        : children.map(visit);
      for (const part of [
        ...inside,
        ...[...spec.attributes.values()].map((one) => effects.get(one)),
      ])
        for (const effect of part ?? []) seen.add(effect);

      const sharesFate = ({ mark }) =>
        isUnread(spec.mark) || (mark === spec.mark && mark.kind === "simplified");
      const judge = (name, statement, found = new Set()) => {
        if (!holds(statement, found))
          untrue.push(`<${spec.tag}> ${name} is ${statement.mark.kind}: ${[...found]}`);
      };
      judge("itself", spec, seen);
      for (const [name, one] of spec.attributes)
        if (!sharesFate(one)) judge(name, one, effects.get(one));
      return seen;
    };
    visit(dialect.root);
    expect(untrue).toEqual([]);
  },
);

test("what an unread element holds is unread too", () => {
  const holders = [...VTR.elements, ...VPR5.elements].filter(({ mark }) => isUnread(mark));
  const held = holders.flatMap(({ children }) => [...children.values()].map(({ spec }) => spec));
  expect(held.filter(({ mark }) => !isUnread(mark)).map(({ tag }) => tag)).toEqual([]);
});

test("a keyword of VPR 4.3 changes the model exactly if it has an effect", () => {
  const text =
    BUILTIN_FABRICS.get("k4-n4-full").text.replace(/^(R_minW|chan_width).*/gm, "") +
    "\nR_minW_nmos 1\nR_minW_pmos 1\nchan_width_io 1\nchan_width_x uniform 1\nchan_width_y uniform 1\n";
  const modelOf = (text) => JSON.stringify(readArchitecture({ path: "a.arch", text }).value);
  expect(modelOf(text)).toBeDefined();
  const OTHER_WORDS = { subset: "wilton", wilton: "subset", fractional: "absolute" };
  for (const [keyword, { mark }] of Object.entries(ARCH_KEYWORDS)) {
    const changed = edited(text, new RegExp(`^${keyword} .*`, "m"), "«$&»").replace(
      /«(\S+)(.*)»/,
      (_, name, rest) =>
        name +
        rest.replace(
          /subset|wilton|fractional|[\d.]+/,
          (old) => OTHER_WORDS[old] ?? (old === "0" ? 1e-9 : old * 2),
        ),
    );
    expect(modelOf(changed) === modelOf(text), keyword).toBe(mark.kind === "without effect");
  }
});
