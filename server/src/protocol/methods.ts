/** The ways of running a chip that varies, as tables and plots name them. The order gives their colours. */
export const METHOD_TITLES = {
  nominal: "nominal",
  conventional: "conventional",
  oblivious: "oblivious",
  cya: "CYA",
  negotiated: "negotiated",
  repair: "repair",
  fullKnowledge: "full knowledge",
  published: "published",
  relaxed: "relaxed",
  pathwise: "pathwise",
  spareFree: "spare-free",
  defectOnly: "defect-only",
  unlocked: "unlocked",
  orient: "orient",
  swap: "orient and swap",
  orientCya: "orient and CYA",
} as const;

export type Method = keyof typeof METHOD_TITLES;

/** Those that load one chip at one voltage. `engine/cya/variation/methods.ts` has a row for each. */
export type LoadingMethod = Exclude<Method, "nominal" | "conventional">;

export const LOADING_METHODS: readonly LoadingMethod[] = Object.keys(METHOD_TITLES).filter(
  (name): name is LoadingMethod => name !== "nominal" && name !== "conventional",
);

/** Those that try the design in each orientation that its fabric has. */
export const ORIENTING_METHODS: readonly LoadingMethod[] = ["orient", "swap", "orientCya"];

/** The seven of the dissertation's Table 7.4. */
export const TABLE_METHODS: readonly Method[] = [
  "nominal",
  "conventional",
  "oblivious",
  "cya",
  "negotiated",
  "repair",
  "fullKnowledge",
];

/** The loaders that test delay. All but `cya` see only whether a test passed. */
export const TIMED_LOADERS = ["cya", "defectOnly", "published", "relaxed", "pathwise"] as const;
export type TimedLoader = (typeof TIMED_LOADERS)[number];
