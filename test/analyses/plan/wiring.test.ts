import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkWiring } from "../../../server/src/analyses/plan/wiring/check-wiring";
import { namedWiring } from "../../../server/src/analyses/plan/wiring/named-wiring";
import { subsets } from "../../../server/src/engine/plan/wiring/constructions";
import { edgeCount } from "../../../server/src/engine/plan/wiring/wiring";
import { writeWiring } from "../../../server/src/formats/wiring/wiring-file";
import { cya, scratch } from "../../support/cli";
import { fixed, markChecker } from "../../support/marked";

const plan = (...args) => cya("plan", "wiring", ...args);
const check = markChecker("a.wiring.json", (source) => ({ diagnostics: checkWiring(source) }));

test("the Hamming block has the paper's figures, and a counterexample that is one", () => {
  expect(plan("--design", "hamming", "--labels", 2, "--t", 2, "--json").json).toMatchObject({
    ...{ k: 3, m: 4, edges: 9, corrects: 2, decided: true, met: true, epsilon: 3 },
    ...{ rho: expect.closeTo(4 / 3, 9), gap: expect.closeTo(1 / 3, 9) },
  });
  const three = ["--design", "hamming", "--labels", 3, "--t", 2, "--json"];
  const { corrects, met, counterexample, weakSpot } = plan(...three).json;
  expect([corrects, met, counterexample.toSorted(), weakSpot.spares.length]).toEqual([
    1,
    false,
    [0, 1, 2],
    1,
  ]);
  expect(plan(...three, "--labelling", counterexample.join()).json.corrects).toBe(1);
  expect(plan(...three, "--labelling", "0,0,1").json.corrects).toBe(2);
});

test("a written wiring is read again, drawn and tried on chips", () => {
  const at = scratch();
  const { spares } = plan(
    "--design",
    "least:4:3",
    "--labels",
    3,
    "--write",
    at("a.wiring.json"),
    "--json",
  ).json;
  const read = plan(
    at("a.wiring.json"),
    "--rate",
    "0.01,0.2",
    "--plot",
    at("a.svg"),
    "--json",
  ).json;
  expect(read).toMatchObject({ spares, edges: 8, labels: 3, t: 1, met: true });
  expect(read.yields[0].low).toBeGreaterThan(read.yields[1].high);
  expect(readFileSync(at("a.svg"), "utf8")).toContain("The hardest labelling");
  expect(plan(at("a.wiring.json"), "--scenario", "C", "--json").json).toMatchObject({
    corrects: 0,
    counterexample: null,
  });
});

test("a search that runs out of budget is undecided", () => {
  const args = ["--design", "subset:8:4", "--t", 22, "--budget", 1e4];
  expect(plan(...args, "--json").json).toMatchObject({ decided: false, met: null });
  expect(plan(...args).stdout).toMatch(/corrects between \d+ and \d+ defects.* undecided/);
});

test("the limit gives Table D.1", () => {
  const { points } = plan("--limit", "--mean-size", "2,8", "--json").json;
  expect(points).toMatchObject([
    { bound: expect.closeTo(1.6081, 4), achievable: expect.closeTo(1.6076, 3) },
    { bound: expect.closeTo(5.1363, 4), achievable: expect.closeTo(5.1362, 3) },
  ]);
  expect(points[0].weights[0]).toEqual({ size: 1, weight: expect.closeTo(0.6203, 3) });
});

test.each([
  ["subset:3:2/subset:3:3", [3, 4, 9]],
  ["2xhamming+repetition:2", [8, 12, 22]],
  ["hamming/complete:2", [6, 20, 42]],
  ["Trimmed:4", [4, 6, 20]],
])("%s has so many nodes, spares and edges", (name, sizes) => {
  const wiring = namedWiring(name, { labels: 2, defects: 2 });
  expect([wiring.nodes, wiring.spares.length, edgeCount(wiring)]).toEqual(sizes);
});

test.each([
  [[], "Give one of"],
  [["--design", "haming"], 'Did you mean "hamming"'],
  [["--design", "subset:4"], "subset:K:S"],
  [["--design", "subset:3:4"], "no set of 4"],
  [["--design", "subset:900:450"], "at most"],
  [["--design", "least:5:2", "--labels", 3], "It takes 3"],
  [["--design", "least:9:9", "--t", 3, "--budget", 1e4], "undecided"],
  [["--design", "hamming", "--scenario", "A"], "needs a labelling"],
  [["--limit", "--labels", 9], "2, 3 or 4"],
])("%j is refused", (args, says) => {
  expect(plan(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(says) });
});

test("a file that falls short is told so at its target, and either fix mends it", () => {
  const text = readFileSync("examples/plan/ring.wiring.json", "utf8").replace('"t": 1', '"t": «3»');
  const [found] = check("wiring-falls-short", text, /not 3\. If the nodes are labelled [01 ]+,/);
  expect(found.fixes.length).toBe(2);
  for (const fix of found.fixes)
    expect(checkWiring({ path: "a.wiring.json", text: fixed({ ...found, fixes: [fix] }) })).toEqual(
      [],
    );
});

test("a file that is too hard for a quick search is undecided", () => {
  const text = writeWiring({ k: 12, labels: 2, t: 270 }, subsets(12, 6).spares);
  check("wiring-undecided", text.replace('"t": 270', '"t": «270»'), "undecided");

  const path = scratch({ "a.wiring.json": text })("a.wiring.json");
  const [{ message }] = checkWiring({ path, text });
  const [, words] = /"(cya plan wiring)" searches for longer/.exec(message);
  const { json } = cya(...words.split(" ").slice(1), path, "--json");
  const [, least, most] = /between (\d+) and (\d+)/.exec(message).map(Number);
  expect(json.correctsAtMost - json.corrects).toBeLessThan(most - least);
});
