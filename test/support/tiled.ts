// Variants of a small architecture in VTR's dialect.
import { readFileSync } from "node:fs";
import { edited } from "./marked";

const SMALL = readFileSync("test/formats/small-vtr.xml", "utf8");

export const smallVtr = (...edits) =>
  edits.reduce((text, [from, to]) => edited(text, from, to), SMALL);

export const inLayout = (text) => ["</auto_layout>", `${text}$&`];
export const withWire = (attributes) => [
  "</segmentlist>",
  `<segment type="unidir" ${attributes}><mux name="wire"/></segment>$&`,
];
export const SHORT = [
  "</switchlist>",
  '<switch type="short" name="short" R="0" Cin="0" Tdel="0"/>$&',
];

const RAM_PORTS = '<input name="a" num_pins="6"/><output name="q" num_pins="4"/>';

/** A hard block, as a tile and as a block. */
export const withRam = (size, inTile = "", inSubTile = "") => [
  [
    "</tiles>",
    `<tile name="ram" ${size}>${inTile}<sub_tile name="ram"><equivalent_sites><site pb_type="ram"/></equivalent_sites>
      ${RAM_PORTS}<fc in_type="abs" in_val="2" out_type="abs" out_val="2"/>${inSubTile}</sub_tile></tile>$&`,
  ],
  ["</complexblocklist>", `<pb_type name="ram">${RAM_PORTS}</pb_type>$&`],
];

/** A sub-tile for pads of one direction, `in` or `out`, and its block. */
export function oneWayPads(way, capacity) {
  const port = `<${way === "in" ? "output" : "input"} name="p" num_pins="1"/>`;
  const sides = ["top", "right", "bottom", "left"].map(
    (side) => `<loc side="${side}">${way}s.p</loc>`,
  );
  const ends = way === "in" ? 'input="pad.p" output="ins.p"' : 'input="outs.p" output="pad.p"';
  return {
    subTile: `<sub_tile name="${way}s" capacity="${capacity}"><equivalent_sites><site pb_type="${way}s"/></equivalent_sites>${port}
      <fc in_type="frac" in_val="1" out_type="frac" out_val="1"/><pinlocations pattern="custom">${sides.join("")}</pinlocations></sub_tile>`,
    block: `<pb_type name="${way}s">${port}<pb_type name="pad" blif_model=".${way}put" num_pb="1">${port}</pb_type>
      <interconnect><direct name="d" ${ends}/></interconnect></pb_type>`,
  };
}

const EVERY_TURN = ["lr", "rl", "bt", "tb", "lt", "tl", "lb", "bl", "rt", "tr", "rb", "br"];

export const customBoxes = (funcs, wireconn, where = 'type="EVERYWHERE"') => [
  ['type="wilton"', 'type="custom"'],
  [
    "</segmentlist>",
    `$&<switchblocklist><switchblock name="a" type="unidir"><switchblock_location ${where}/><switchfuncs>
      ${Object.entries(funcs)
        .map(([sides, formula]) => `<func type="${sides}" formula="${formula}"/>`)
        .join("")}
      </switchfuncs><wireconn ${wireconn}/></switchblock></switchblocklist>`,
  ],
];
export const everyTurn = (formula) =>
  Object.fromEntries(EVERY_TURN.map((sides) => [sides, formula]));

/** Each pin of a LUT reaches only some inputs, and one the outputs of its own cluster. */
export const SPARSE = [
  /<complete name="crossbar"[^]*?<\/complete>/,
  ["clb.I[2:0] ble[0].out", "clb.I[3]", "clb.I[4]"]
    .map(
      (inputs, pin) =>
        `<complete name="pin${pin}" input="${inputs}" output="ble[1:0].in[${pin}]"/>`,
    )
    .join(""),
];
export const UNEVEN_LUT = ["2e-10 2e-10 2e-10", "4e-10 1e-10 3e-10"];
