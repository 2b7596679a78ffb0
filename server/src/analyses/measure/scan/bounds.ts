/** What `cya delay --bounds` adds to its answer. */
import type { Progress } from "../../../base/progress";
import type { Bitstream } from "../../../engine/cya/bitstream";
import { nanoseconds } from "../../../engine/cya/units";
import { LogicMap } from "../../../engine/cya/variation/logic-map";
import { OperatingPoint } from "../../../engine/cya/variation/operating-point";
import { longestPathBounds } from "../../../engine/measure/scan/path-bounds";
import type { Answer } from "../../analysis";

export function withPathBounds<Report>(
  answer: Answer<Report>,
  bitstream: Bitstream,
  supply: number | undefined,
  progress: Progress,
): Answer<Report> {
  const point = new OperatingPoint(bitstream, new LogicMap(bitstream), { supply, sigma: 0 });
  const { low, high } = longestPathBounds(point.nominalDesign, progress);
  const boundsNs = [low, high].map(nanoseconds);
  const note = `With each tile's geometry and delays anywhere in their ranges, the longest path takes ${boundsNs.map((ns) => ns.toFixed(3)).join(" to ")} ns.`;
  return {
    ...answer,
    report: { ...answer.report, boundsNs },
    present() {
      const plain = answer.present();
      return { ...plain, notes: [...(plain.notes ?? []), note] };
    },
  };
}
