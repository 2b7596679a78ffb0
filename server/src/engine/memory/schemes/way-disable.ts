import type { CacheDescription } from "../../../formats/memory/cache-description";
import {
  closedFormByGranule,
  type Granules,
  repairedByGranule,
  spareLineStorage,
} from "../granules";
import type { RepairScheme } from "../scheme";

function wayGroups({ ways, subarrayWays, schemes }: CacheDescription): Granules {
  const together = schemes["way-disable"].ways;
  const wider = Math.max(together, subarrayWays);
  return {
    count: ways / together,
    groups: wider % Math.min(together, subarrayWays) === 0 ? ways / wider : undefined,
    of: (_, way) => Math.floor(way / together),
  };
}

export const WAY_DISABLE: RepairScheme = {
  name: "way-disable",
  summary: "Spare rows and columns, then switches off groups of ways.",
  usesSpareLines: true,
  obstacle: ({ ways, schemes: { "way-disable": group } }) =>
    ways % group.ways === 0
      ? undefined
      : `It switches off ${group.ways} ways at once, and the cache has ${ways}. Set schemes.way-disable.ways.`,
  storage: (cache) => ({ ...spareLineStorage(cache), flags: wayGroups(cache).count }),
  repair: (faults) => repairedByGranule(faults, wayGroups(faults.cache)),
  closedForm: (cache, rate) => closedFormByGranule(cache, rate, wayGroups(cache)),
};
