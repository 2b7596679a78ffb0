/** The ways of running a chip that varies, as tables and plots name them. The order gives their colours. */
export const METHOD_TITLES = {
  nominal: "nominal",
  conventional: "conventional",
  oblivious: "oblivious",
  cya: "CYA",
  negotiated: "negotiated",
  repair: "repair",
  fullKnowledge: "full knowledge",
  orient: "orient",
  swap: "orient and swap",
  orientCya: "orient and CYA",
} as const;

/** Those that load one chip at one voltage. `engine/cya/variation/methods.ts` has a row for each. */
export type LoadingMethod = Exclude<keyof typeof METHOD_TITLES, "nominal" | "conventional">;

export const LOADING_METHODS = Object.keys(METHOD_TITLES).filter(
  (name): name is LoadingMethod => name !== "nominal" && name !== "conventional",
);

/** Those that try the design in each orientation that its fabric has. */
export const ORIENTING_METHODS: readonly LoadingMethod[] = ["orient", "swap", "orientCya"];
