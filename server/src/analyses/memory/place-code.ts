import { range, sum } from "../../base/arrays";
import { UsageError, valueOrThrow } from "../../base/diagnostic";
import { count, percent } from "../../base/wording";
import { missesByPosition } from "../../engine/memory/placement/fault-positions";
import { FetchRecorder, UNMOVED } from "../../engine/memory/placement/fetch-profile";
import { fewestLayouts } from "../../engine/memory/placement/fewest-layouts";
import { LineMissCounter } from "../../engine/memory/placement/line-misses";
import { CodePlacer, goodWaysOf } from "../../engine/memory/placement/place-code";
import {
  evidentAlignment,
  type FunctionOrder,
  ProgramLayout,
} from "../../engine/memory/placement/program-layout";
import { Findings } from "../../formats/findings";
import type { CacheDescription } from "../../formats/memory/cache-description";
import { MEMORY_LIMITS } from "../../formats/memory/limits";
import { writeLinkScript } from "../../formats/memory/link-script";
import { isPowerOfTwo } from "../../formats/memory/sizes";
import { parseSymbols } from "../../formats/memory/symbols";
import { readTrace } from "../../formats/memory/trace/read-trace";
import type { CodePlacementReport, LayoutMisses } from "../../protocol/memory";
import type { Presentation } from "../../protocol/presentation";
import type { AnalysisHost, Procedure, QuestionOf } from "../analysis";
import { cacheIn, cacheText, populationsOf } from "./chips";
import type { MEMORY_PLACE_CODE } from "./declarations";
import { tableOf, wholeText } from "./figures";
import { rowOf } from "./points";

type Asked = QuestionOf<typeof MEMORY_PLACE_CODE>;
type Lender = AnalysisHost<Asked, never>;

function layoutOf({ options }: Asked, host: Lender): ProgramLayout {
  const findings = new Findings(host.read(options.symbols));
  const symbols = valueOrThrow(findings.checked(parseSymbols(findings)));
  const { align = evidentAlignment(symbols) } = options;
  if (!isPowerOfTwo(align)) throw new UsageError(`--align takes a power of two, not ${align}.`);
  const layout = new ProgramLayout(symbols, align);
  if (layout.fitsSpan) return layout;
  throw new UsageError(
    `Aligned to ${align} bytes, the functions do not fit between the link script's marks. Lower --align.`,
  );
}

async function counterFor(
  path: string,
  { options }: Asked,
  cache: CacheDescription,
  layout: ProgramLayout,
  host: Lender,
): Promise<LineMissCounter> {
  const recorder = new FetchRecorder(layout, cache);
  const input = {
    path,
    format: options.format,
    bytes: host.stream(path),
    blockBytes: cache.blockBytes,
  };
  const { format, instructions, warning } = await readTrace(input, (batch) => {
    host.progress(0);
    recorder.add(batch);
    if (recorder.visitCount <= MEMORY_LIMITS.visits) return;
    throw new UsageError(
      `${path} is past the limit of ${count(MEMORY_LIMITS.visits, "visit")} to functions.`,
    );
  });
  if (instructions === 0)
    throw new UsageError(`Code placement needs fetches, and ${path} has none.`);
  const profile = recorder.finish();
  const unmoved = sum(
    profile.instructions.map(({ piece, fetches }) => (piece === UNMOVED ? fetches : 0)),
  );
  if (unmoved === instructions)
    throw new UsageError(
      `No fetch of ${path} lies in a function of ${options.symbols}. List the program that was traced, and link it with -static or -no-pie.`,
    );
  if (warning) host.note(warning);
  if (unmoved > 0)
    host.note(
      `${percent(unmoved / instructions)} of the fetches lie outside the functions, and are taken to stay put.`,
    );
  if (format === "champsim" || format === "cloudsuite")
    host.note(
      "This format has no sizes, so an instruction that straddles two lines counts in the first alone.",
    );
  return new LineMissCounter(profile, cache);
}

/** The orders to ship, and which of them each chip gets. */
function shippedOrders(
  placer: CodePlacer,
  chips: readonly Uint8Array[],
  target: number,
  host: Lender,
): { orders: FunctionOrder[]; given: number[] } {
  const found = chips.map((goodWays, at) =>
    placer.place(goodWays, target, (done) => host.progress((at + done) / chips.length)),
  );
  if (chips.length === 1) return { orders: [found[0].order], given: [0] };
  const { known } = placer;
  const misses = chips.map((goodWays, at) => {
    host.progress(at / chips.length);
    return known.map((order) => placer.scored(order, goodWays).misses);
  });
  const all = range(0, known.length);
  const cover = fewestLayouts(misses.map((own) => all.filter((order) => own[order] <= target)));
  const chosen = misses.map((own) => {
    const choices = cover.some((order) => own[order] <= target) ? cover : all;
    return choices.reduce((best, order) => (own[order] < own[best] ? order : best));
  });
  const shipped = [...new Set([...cover, ...chosen])];
  return {
    orders: shipped.map((order) => known[order]),
    given: chosen.map((order) => shipped.indexOf(order)),
  };
}

function means(chips: readonly LayoutMisses[]): LayoutMisses {
  const mean = (key: keyof LayoutMisses): number =>
    sum(chips.map((chip) => chip[key])) / chips.length;
  return {
    faultFree: mean("faultFree"),
    before: mean("before"),
    conventional: mean("conventional"),
    after: mean("after"),
  };
}

function present(cache: CacheDescription, report: CodePlacementReport): Presentation {
  const { chips, layouts, bound, faultFree, positions, secondTrace } = report;
  const met = chips.filter((chip) => chip.met);
  const needed = new Set(met.map(({ layout }) => layout)).size;
  const table = tableOf(chips, [
    ["Chip", ({ chip }) => String(chip ?? "listed")],
    ["Bad lines", ({ badLines }) => String(badLines)],
    ["As linked", ({ before }) => wholeText(before)],
    ["Conventional", ({ conventional }) => wholeText(conventional)],
    ["Placed", ({ after }) => wholeText(after)],
    ["Within bound", ({ met }) => (met ? "yes" : "no")],
    ["Layout", ({ layout }) => (layouts.length > 1 ? String(layout) : undefined)],
  ]);
  const kinds = [
    ["As linked", "before"],
    ["Conventional", "conventional"],
    ["Placed", "after"],
    ["Sound cache", "faultFree"],
  ] as const;
  const traces = [
    { name: "Trace", misses: report },
    ...(secondTrace ? [{ name: "Second trace", misses: secondTrace }] : []),
  ];
  return {
    heading: `Line misses in ${cacheText(cache)}. The conventional order, which is the best for a sound cache, has ${wholeText(faultFree)} there.`,
    tables: [table],
    notes: [
      `${met.length} of ${count(chips.length, "chip")} within ${bound} times that${needed > 1 ? `, with ${needed} layouts` : ""}.`,
      `With ${count(positions.badLines, "bad line")}, the conventional order has ${wholeText(positions.best)} at best, ${wholeText(positions.average)} on average, and ${wholeText(positions.worst)} at worst.`,
      ...(secondTrace
        ? [
            `Second trace: ${kinds.map(([name, key]) => `${name.toLowerCase()} ${wholeText(secondTrace[key])}`).join(", ")}.`,
          ]
        : []),
    ],
    plots: [
      {
        title: "Line misses by layout",
        x: { title: "Layout", scale: "linear", categories: kinds.map(([name]) => name) },
        y: { title: "Line misses", scale: "linear" },
        series: traces.map(({ name, misses }) => ({
          name,
          points: kinds.map(([, key], x) => ({ x, y: misses[key] })),
        })),
      },
    ],
  };
}

export default {
  async answer(question, _, host) {
    const { options } = question;
    const cache = cacheIn(question.subject);
    if (cache.replacement !== "lru" && cache.ways > 1)
      throw new UsageError(
        `Code placement counts misses under LRU, and the cache has "${cache.replacement}".`,
      );
    if (cache.firstLevel.instruction)
      throw new UsageError(
        "Code placement is for the first instruction cache, and this one has another before it.",
      );
    const [population] = populationsOf(cache, options, host);
    const numbers = options.chip === undefined ? range(0, options.chips ?? 1) : [options.chip];
    const goodWays = numbers.map((chip) => goodWaysOf(population.faults(chip)));
    const layout = layoutOf(question, host);
    const counter = await counterFor(options.trace, question, cache, layout, host);
    const second =
      options.secondTrace && (await counterFor(options.secondTrace, question, cache, layout, host));

    const placer = new CodePlacer(layout, counter, host.progress);
    const target = options.bound * placer.conventional.misses;
    const { orders, given } = shippedOrders(placer, goodWays, target, host);
    const conventional = layout.addresses(placer.conventional.order);
    const missesOn = (judge: LineMissCounter): LayoutMisses[] => {
      const faultFree = judge.count(conventional, placer.soundWays);
      return goodWays.map((ways, at) => ({
        faultFree,
        before: judge.count(layout.linkedAddresses(), ways),
        conventional: judge.count(conventional, ways),
        after: judge.count(layout.addresses(orders[given[at]]), ways),
      }));
    };
    const chips = missesOn(counter).map((misses, at) => ({
      chip: population.isSimulated ? numbers[at] : null,
      badLines: cache.sets * cache.ways - sum(goodWays[at]),
      ...misses,
      met: misses.after <= target,
      layout: given[at],
    }));

    const { layout: written = given[0] } = options;
    if (written >= orders.length)
      throw new UsageError(
        `There is no layout ${written}: the chips need ${orders.length}, counted from 0.`,
      );
    const layouts = orders.map((order) => order.map((item) => layout.items[item].names[0]));
    const badLines = Math.max(
      1,
      Math.round(sum(chips.map((chip) => chip.badLines)) / chips.length),
    );
    const report = {
      order: layouts[written],
      ...means(chips),
      met: chips.every(({ met }) => met),
      bound: options.bound,
      align: layout.align,
      recovered: chips.filter(({ met }) => met).length / chips.length,
      chips,
      layouts,
      positions: { badLines, ...missesByPosition(counter, conventional, badLines, host.progress) },
      secondTrace: second ? means(missesOn(second)) : undefined,
    };
    return {
      report,
      present: () => present(cache, report),
      rows: () => [
        rowOf({ ...population.level, ...report, chips: chips.length, layouts: layouts.length }),
      ],
      outputs: { output: () => writeLinkScript(layout.linkOrder(orders[written])) },
    };
  },
} satisfies Procedure<Asked, never, CodePlacementReport>;
