import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { readArchitecture } from "../../server/src/engine/fabric/read-architecture";
import { edited, fixed, markChecker } from "../support/marked";

const VTR = readFileSync("test/formats/small-vtr.xml", "utf8");
const VPR5 = readFileSync("examples/fabrics/k6-n8-spares.xml", "utf8");
const check = markChecker("a.xml", readArchitecture);
const read = (text) => valueOrThrow(readArchitecture({ path: "a.xml", text }));

describe("VTR", () => {
  test("each value arrives where it belongs", () => {
    const { value, diagnostics } = readArchitecture({ path: "a.xml", text: VTR });
    expect(diagnostics).toEqual([]);
    const { cluster, tiling, layout, routing, delays } = value;
    const [pads] = tiling.types;
    expect([cluster.lutSize, cluster.clocks, pads.slots.length, layout.aspectRatio]).toEqual([
      3, 1, 3, 2,
    ]);
    expect(cluster.inputs.flatMap(({ sides }) => sides).join()).toBe("top,right,bottom,left,top");
    expect(cluster.outputs.map(({ flexibility }) => flexibility.value)).toEqual([0.25, 0.25]);
    expect(pads.slots[0].outputs[0].reach).toEqual([{ unit: "tracks", value: 2 }]);
    expect(routing).toMatchObject({
      wires: "singleDriver",
      segments: [{ length: 2, wireSwitch: 0, switchBoxes: [true, false, true] }],
      inputSwitch: 1,
    });
    expect(delays).toMatchObject({
      clusterInputToLut: 9e-11,
      feedback: 7e-11,
      clockToOutput: 1e-10,
    });
    expect(delays.lutAndSetup / 1e-12).toBeCloseTo(260);
  });

  test("any white space divides the flags of a pattern", () => {
    expect(read(edited(VTR, "1 0 1", "\r\n1\n\t0 <!-- middle -->\n1\n"))).toEqual(read(VTR));
  });

  test.for([
    ["arch-unknown", /^[^]*$/, "<«rr_graph»/>", "starts with <architecture>"],
    ["arch-unknown", "</device>", '<«mux» name="wire"/></device>', /belongs in.*<device> takes/],
    ["arch-unknown", 'Rmetal="100"', '«Rmetl»="100"', 'Did you mean "Rmetal"'],
    ["arch-missing", /<(switch_block) type="wilton"/, "<«$1»", 'needs "type"'],
    ["arch-missing", /<(segment)( .*)\s*<mux.*/, "<«$1»$2", "needs <mux>"],
    ["arch-repeated", /<switch_block(.*)/, "$&<«switch_block»$1", "only one"],
    ["arch-repeated", /(<switch type="mux" name=")wire(.*)/, "$&$1«wire»$2", "twice"],
    ["arch-bad-value", 'in_val="0.5"', 'in_val="«0,5»"', "decimal comma"],
    ["arch-bad-value", 'in_val="0.5"', 'in_val="«1.5»"', "at most 1"],
    ["arch-bad-value", '<sb type="pattern">1 0 1', '<«sb» type="pattern">1 1', "3 flags"],
    ["arch-bad-value", /<(delay_matrix)(.*)>2e-10/, "<«$1»$2>", "3 rows"],
    ["arch-bad-value", /<(direct)(.*)clb.O/, "<«$1»$2clb.O[0]", "2 pins would drive 1"],
    ["arch-bad-reference", '<mux name="wire"', '<mux name="«fast»"', "There is: wire, pin"],
    ["arch-bad-reference", 'input="clb.I ', 'input="«clb.I[5]» ', "only 5 pins"],
    ["arch-bad-reference", 'output="clb.O"', 'output="clb.«Q»"', "No port"],
    [
      "arch-unsupported",
      /<(auto_layout)[^>]*([^]*)<\/\1/,
      '<«fixed_layout» name="f" width="600" height="9"$2</fixed_layout',
      "1 to 500",
    ],
    ["arch-simplified", 'fs="3"', 'fs="«6»"', "fs of 3"],
  ])("%s: %s as %j", ([code, from, to, says]) => check(code, edited(VTR, from, to), says));

  test("a crossbar counts as full however it is spelt, and only if it is", () => {
    const withMuxes = (count) => {
      const muxes = Array.from({ length: count }, (_, at) => {
        const output = `ble[${at % 2}].in[${at >> 1}]`;
        const input = "clb.I[0] clb.I[1] clb.I[2] clb.I[3] clb.I[4] ble[0].out ble[1].out";
        return `<mux name="m${at}" input="${input}" output="${output}"/>`;
      });
      const text = edited(VTR, /<complete name="crossbar"[^]*?<\/complete>/, muxes.join(""));
      return readArchitecture({ path: "a.xml", text }).value.tiling.isPlain;
    };
    expect(withMuxes(6)).toBe(true);
    expect(withMuxes(5)).toBe(false);
  });

  test("a mistyped element is one error, with its fix", () => {
    const text = edited(VTR, "<switch_block", "<«swich_block»");
    expect(fixed(check("arch-unknown", text)[0])).toBe(VTR);
  });
});

describe("VPR 5", () => {
  test("spare pins come after the others, and delays from the process", () => {
    const { cluster, technology, delays } = read(VPR5);
    const spares = (pins) => [pins.findIndex(({ spare }) => spare), pins.length];
    expect([spares(cluster.inputs), spares(cluster.outputs)]).toEqual([
      [27, 43],
      [8, 12],
    ]);
    expect(cluster.inputs[27]).toMatchObject({ sides: ["bottom"], flexibility: { value: 0.25 } });
    expect([technology.supply, technology.thresholdSigma]).toEqual([0.8, 0.0364]);
    expect(delays.lut).toBeGreaterThan(0);
  });

  test.for([
    ["arch-bad-value", '"global">35', '"global">35 «3»', "already in a class"],
    ["arch-bad-value", '"bottom">0', '"bottom">«99» 0', "holds pin 99"],
    ["arch-missing", /<(device)>(\n[^]*)<pmos.*/, "<«$1»>$2", "<pmos>"],
    [
      "arch-unsupported",
      '<subblocks max_subblocks="8"',
      '<«subblocks» max_subblocks="7"',
      "7 LUTs",
    ],
  ])("%s: %s as %j", ([code, from, to, says]) => check(code, edited(VPR5, from, to), says));
});
