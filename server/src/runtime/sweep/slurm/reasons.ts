/** What Slurm's reasons for not taking or not starting a job mean for a sweep. */

/** The request itself is beyond what the partition, the account or the QOS allows. */
const HOPELESS =
  /^(Partition(TimeLimit|NodeLimit|Config|M(in|ax)Nodes)|BadConstraints|MaxMemPerLimit|Invalid(Account|QOS)|(Account|QOS)NotAllowed|QOSMin\w+|(Assoc|QOS)Max\w+Per(Job|Node)(Limit)?)$/;

/** Somebody has to act, and then the job runs. */
const BLOCKED =
  /^(Partition(Down|Inactive)|ReqNodeNotAvail|JobHeld|JobHoldMaxRequeue)|requeued held/;

export function canNeverStart(reason: string): boolean {
  return HOPELESS.test(reason);
}

export function needsSomebody(reason: string): boolean {
  return BLOCKED.test(reason);
}

/** Whether sbatch says that the user, or the cluster, has too many jobs. */
export function isQueueFull(refusal: string): boolean {
  return /SubmitJob|queue full|temporarily un(able|available)/.test(refusal);
}

/** Older releases do not say which limit of their policy a job is past. */
export function mayBeTooMany(refusal: string): boolean {
  return isQueueFull(refusal) || refusal.includes("job submit limit");
}
