import { writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { DiskCache } from "../../../server/src/runtime/host/cache";
import { LiveBuild } from "../../../server/src/runtime/live/live-build";
import { recall } from "../../../server/src/runtime/live/remembered";
import { ENV, scratch } from "../../support/cli";
import { example } from "../../support/designs";

test("results are recalled for the same files, and for no others", async () => {
  vi.stubEnv("CYA_CACHE_DIR", ENV.CYA_CACHE_DIR);
  const path = scratch({ "a.blif": example("counter") })("a.blif");
  const request = {
    path,
    sources: [path],
    unsaved: [],
    defectMaps: [],
    fallbacks: {},
    usesCache: true,
  };
  expect(recall(request)).toBeUndefined();

  const live = new LiveBuild();
  await live.run(request, { cache: new DiskCache(), jobs: 1, progress() {} }, () => {});
  const { summary, alternatives } = recall(request);
  expect(summary).toEqual(live.routed.result.summary);
  expect([...alternatives.paths.items]).toEqual([
    ...live.routed.bitstream.alternatives.paths.items,
  ]);

  for (const change of [
    { usesCache: false },
    { fallbacks: { arch: "k4-n4-full" } },
    { unsaved: [{ path, text: example("uart") }] },
  ])
    expect(recall({ ...request, ...change })).toBeUndefined();
  writeFileSync(path, example("uart"));
  expect(recall(request)).toBeUndefined();
});
