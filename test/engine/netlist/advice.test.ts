import { readFileSync } from "node:fs";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { parseAst } from "vitest/node";
import { readNetlist } from "../../../server/src/engine/netlist/read-netlist";
import { commandsIn, NETLIST_ADVICE, OWN_ADVICE, SYNTHESIS_ADVICE } from "../../support/advice";
import { cya, scratch } from "../../support/cli";
import { model } from "./simulate";

const TOOLS =
  "yosys|berkeley-abc|abc|vpr|odin_II|ngspice|npm|npx|git|sbatch|squeue|scancel|sacct|sinfo|scontrol";
/** No other file is worth parsing. */
const NAMES_A_TOOL = new RegExp(`(${TOOLS}|cya) |write_blif`);

/** An outside tool with a flag or a file, a step of Yosys, or a command of ours within a sentence. */
const COMMAND = new RegExp(
  [
    String.raw`\b(${TOOLS}) (-|install\b|run\b|show\b|\S+\.\w)[^"]*("[^"]*")?`,
    String.raw`\bwrite_blif\b[^."]*("[^"]*")?`,
    String.raw`(?<=[Rr]un:? |["\x60])cya [a-z]+`,
  ].join("|"),
  "g",
);
const HOLE = "\u2026";

/** The commands in the strings of a source file, with `HOLE` for each part that is filled in. */
function suggestedIn(text) {
  const found = [];
  const visit = (node) => {
    if (node === null || typeof node !== "object") return;
    // What a schema says of a field is no message.
    if (node.callee?.property?.name === "describe") return visit(node.callee);
    const words = node.quasis?.map(({ value }) => value.cooked).join(HOLE) ?? node.value;
    if (typeof words === "string") found.push(...(words.match(COMMAND) ?? []));
    Object.values(node).forEach(visit);
  };
  visit(parseAst(text, { lang: "ts" }));
  return found;
}

const fabric = { name: "k4", lutSize: 4 };
const firstError = (text) =>
  readNetlist({ path: "in.blif", text }, { fabric }).diagnostics.find(
    ({ severity }) => severity === "error",
  ).message;

/** Just the parts of the messages that the cases run. */
const RUN = [
  ...NETLIST_ADVICE.flatMap(({ blif }) => commandsIn(firstError(blif)).shell).map(
    ([tool, flag, script]) => `${tool} ${flag} "${script}"`,
  ),
  ...SYNTHESIS_ADVICE.map(({ like }) => commandsIn(firstError(like))).flatMap(
    ({ steps, dropped }) => [
      ...steps.map((script) => `write_blif, run: "${script}"`),
      ...dropped.map((flag) => `write_blif without ${flag}`),
    ],
  ),
  ...Object.keys(OWN_ADVICE),
];

function isRun(command) {
  const parts = command.split(HOLE).map((part) => part.replace(/[^\w ]/g, "\\$&"));
  return RUN.some((run) => new RegExp(parts.join(".*")).test(run));
}

test("no message suggests a command that no test runs", () => {
  const suggested = glob
    .sync("{server,client}/src/**/*.ts")
    .map((file) => readFileSync(file, "utf8"))
    .filter((text) => NAMES_A_TOOL.test(text))
    .flatMap(suggestedIn);
  expect(suggested.length).toBeGreaterThan(6);
  expect(suggested.filter((command) => !isRun(command))).toEqual([]);
  for (const [command, file] of Object.entries(OWN_ADVICE))
    expect(readFileSync(file, "utf8")).toMatch(command);

  const added = 'f(`Try: yosys -p "opt ${x}"`, "Or vpr --route", \'Then run "cya mend".\')';
  expect(suggestedIn(added).map(isRun)).toEqual([false, false, false]);
});

test('"cya check" lists the warnings that a build only counts', () => {
  const unread = Array.from({ length: 30 }, (_, at) => `.names a n${at}\n0 1`);
  const path = scratch({ "a.blif": model("a", "y", ".names a y\n0 1", ...unread) })("a.blif");
  const { stderr } = cya("build", path, "--alternatives", 0);
  const [, command, more] = /"cya (\w+)" lists (\d+) more/.exec(stderr);
  expect(cya(command, path, "--json").json.diagnostics).toHaveLength(
    stderr.match(/warning:/g).length + Number(more),
  );
});
