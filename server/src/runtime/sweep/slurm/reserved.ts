/** What a user must leave to the sweep, since it links, finds and cancels its jobs by these. */

const LONG_OPTIONS = ["array", "dependency", "job-name", "wrap", "wait", "clusters"];
/** The same by their letters, also behind letters that take no value. */
const SHORT_OPTIONS = /^-[HOQsv]*[adJWM]/;
/** The same as variables. */
const VARIABLES = /^(SBATCH_(ARRAY_INX|DEPENDENCY|JOB_NAME|WAIT|CLUSTERS)|SLURM_CLUSTERS)$/;
/** These would filter the listings, and so hide our jobs. */
const FILTERS = /^(SQUEUE|SCANCEL)_/;
/** All other `SLURM_` variables inside a job describe that job, and must not reach the next. */
const REACHING_THE_CLUSTER = /^SLURM_(CONF|CONF_SERVER|JWT)$/;

/** sbatch takes any abbreviation of a long option. */
export function isReservedOption(option: string): boolean {
  const name = /^--([^=]+)/.exec(option)?.[1];
  return name ? LONG_OPTIONS.some((own) => own.startsWith(name)) : SHORT_OPTIONS.test(option);
}

export function reservedVariables(env: NodeJS.ProcessEnv): string[] {
  return Object.keys(env).filter((name) => VARIABLES.test(name));
}

/** The environment for Slurm's commands, and thereby for the jobs. */
export function slurmEnvironment(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isInJob = "SLURM_JOB_ID" in env || "SLURM_ARRAY_TASK_ID" in env;
  const isDropped = (name: string): boolean =>
    VARIABLES.test(name) ||
    FILTERS.test(name) ||
    (isInJob && name.startsWith("SLURM_") && !REACHING_THE_CLUSTER.test(name));
  return Object.fromEntries(Object.entries(env).filter(([name]) => !isDropped(name)));
}
