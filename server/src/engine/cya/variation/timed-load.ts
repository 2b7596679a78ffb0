/** One whole load of a chip that varies, by any of the loaders that test delay. */
import type { TimedLoader } from "../../../protocol/methods";
import type { Loader, LoadResult } from "../loader";
import { fastestLoad } from "./fastest-load";
import type { OperatingPoint } from "./operating-point";
import { passOrFailChip } from "./pass-or-fail";
import { PASS_OR_FAIL_LOADERS } from "./pass-or-fail-loaders";
import type { VariedDesign } from "./varied-design";

/** The loader's configuration then holds the outcome. */
export function timedLoad(
  name: TimedLoader,
  loader: Loader,
  point: OperatingPoint,
  design: VariedDesign,
  use: number,
): LoadResult {
  if (name === "cya")
    return loader.load(fastestLoad(loader, design, point.nominal, use).tester, use);
  const { chip, result } = passOrFailChip(loader, design, point.nominal, use);
  PASS_OR_FAIL_LOADERS[name](chip, point.plan);
  return result();
}
