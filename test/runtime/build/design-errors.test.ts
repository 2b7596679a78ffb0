// A design that does not fit or route is reported at what the user has to change.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasErrors, InputError, valueOrThrow } from "../../../server/src/base/diagnostic";
import { routeInput } from "../../../server/src/runtime/build/build";
import { checkFile } from "../../../server/src/runtime/check/check-file";
import { Files } from "../../../server/src/runtime/host/files";
import { openDesign } from "../../../server/src/runtime/open/design-input";
import { cyaIn, scratch } from "../../support/cli";
import { QUIET } from "../../support/designs";
import { edited } from "../../support/marked";

const VTR = readFileSync("test/formats/small-vtr.xml", "utf8");
/** Ten flip-flops in a row take five clusters. */
const SHIFT = [
  ".model shift\n.inputs q0 clk\n.outputs q10",
  ...Array.from({ length: 10 }, (_, at) => `.latch q${at} q${at + 1} re clk 0`),
  ".end\n",
].join("\n");

const layout = (name, side, more = "") =>
  `<fixed_layout name="${name}" width="${side}" height="${side}"><perimeter type="io" priority="9"/><fill type="clb" priority="1"/>${more}</fixed_layout>`;
const DEVICES = edited(
  VTR,
  /<auto_layout[^]*<\/auto_layout>/,
  [
    layout("tiny", 4),
    layout("huge", 12),
    layout("gappy", 5, '<col type="EMPTY" startx="1" repeatx="2" priority="2"/>'),
    layout("roomy", 6, '<col type="EMPTY" startx="2" priority="2"/>'),
  ].join("\n"),
);

/** The file, the underlined text and the message of the first error. */
function failureOf({ settings = {}, flags = {}, fabric = VTR }) {
  const project = JSON.stringify({ netlist: "a.blif", arch: "a.xml", ...settings });
  const texts = { "a.cya.json": project, "a.blif": SHIFT, "a.xml": fabric };
  const files = new Files(Object.entries(texts).map(([path, text]) => ({ path, text })));
  try {
    routeInput(valueOrThrow(openDesign("a.cya.json", flags, files)), QUIET);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [{ source, span, message }] = error.diagnostics;
    return [source.path, source.text.slice(span.start, span.end), message];
  }
}
const saying = (text) => expect.stringContaining(text);

describe("an error about tracks", () => {
  test.for([
    [{ width: 7, extra: 2, reserved: 4 }, "7"],
    [{ width: 8, extra: 3, reserved: 4 }, "3"],
    [{ width: 8, extra: 2, reserved: 5 }, "5"],
    [{ reserved: 5 }, "5"],
  ])("in %j underlines the %s", ([settings, value]) => {
    expect(failureOf({ settings })).toEqual(["a.cya.json", saying(value), saying("in pairs")]);
  });

  test("underlines the flag that overrides the project", () => {
    const failure = failureOf({ settings: { width: 8 }, flags: { width: 7 } });
    expect(failure).toEqual(["settings", "--width 7", saying("in pairs")]);
  });

  test("underlines the wires where no width was asked for", () => {
    const fabric = edited(VTR, '"pattern">1 1<', '"pattern">0 0<');
    expect(failureOf({ fabric })).toEqual(["a.xml", "segmentlist", saying("no way at all")]);
  });
});

test("a flip-flop on a fabric without any is told so", () => {
  const fabric = edited(VTR, 'blif_model=".latch"', "");
  expect(failureOf({ fabric })).toEqual(["a.blif", saying("q"), saying("has no flip-flop")]);
});

describe("a fixed layout", () => {
  test("that is too small is underlined and named, with the smallest that has the room", () => {
    const message =
      'The design needs 5 clusters, and the layout "tiny" of 2 by 2 tiles has 4. It fits with --device roomy';
    expect(failureOf({ fabric: DEVICES })).toEqual(["a.xml", "fixed_layout", message]);
    expect(failureOf({ fabric: DEVICES, settings: { device: "gappy" } })[2]).toContain('"gappy"');
  });

  test("is picked as the message advises, and stays with the bitstream", () => {
    const path = scratch({ "a.blif": SHIFT, "a.xml": DEVICES });
    const cya = (line) => cyaIn(path(), ...line.split(" "));
    const [advice] = /--device \w+(?= \[does-not-fit)/.exec(
      cya("build a.blif --arch a.xml").stderr,
    );
    const built = cya(`build a.blif --arch a.xml ${advice} -o a.cyab --json`);
    expect([built.status, built.json.grid]).toEqual([0, { width: 4, height: 4 }]);
    for (const flags of ["", " --arch a.xml"])
      expect(cya(`build a.cyab --json${flags}`).json.wirelength).toBe(built.json.wirelength);
    expect(cya("build a.cyab --arch a.xml --device huge").status).not.toBe(0);
  });
});

test("an architecture by itself is checked with the device that is asked for", async () => {
  const check = (device) =>
    checkFile("a.xml", { device }, new Files([{ path: "a.xml", text: DEVICES }]));
  expect(hasErrors(await check("huge"))).toBe(false);
  expect(await check("hug")).toMatchObject([{ message: expect.stringContaining("tiny, huge") }]);
});
