import {
  closedFormByGranule,
  type Granules,
  repairedByGranule,
  spareLineStorage,
} from "../granules";
import type { RepairScheme } from "../scheme";

const WHOLE_CACHE: Granules = { count: 1, groups: 1, of: () => 0 };

export const SPARES: RepairScheme = {
  name: "spares",
  summary: "Spare rows and columns, which must mend every fault.",
  usesSpareLines: true,
  storage: spareLineStorage,
  repair: (faults) => repairedByGranule(faults, WHOLE_CACHE),
  closedForm: (cache, rate) => closedFormByGranule(cache, rate, WHOLE_CACHE),
};
