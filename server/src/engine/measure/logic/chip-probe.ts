/** A chip's logic elements on the tester's bench. Only the probes know the chip. */
import type { Resource, Site } from "../../../formats/resource-name";
import type { Chip } from "../../chip/chip";
import { DEFECTS_BY_KIND } from "../../chip/defect-kinds";
import { LutParts } from "../../chip/lut-damage";
import {
  type CellFault,
  type LogicCell,
  type Responses,
  simulateCell,
  type TestPhase,
} from "./cell";
import {
  cellFaultOf,
  type ElementProbe,
  type ElementVerdict,
  type LogicTester,
} from "./logic-tester";

export interface MeasuredLut {
  readonly site: Site;
  readonly defects: readonly Resource[];
  readonly explained: ElementVerdict["explained"];
}

export function probesOf(
  chip: Chip,
  cell: LogicCell,
  lutSize: number,
): (lut: Site) => ElementProbe {
  const parts = new LutParts(lutSize, chip.kinds);
  const known = new Map<TestPhase, Responses>();
  const sound: ElementProbe = (phase) => {
    const responses = known.get(phase) ?? simulateCell(cell, [], phase);
    known.set(phase, responses);
    return responses;
  };
  return (site) => {
    const isDead =
      chip.kinds.includes("lut") && chip.isBad({ kind: "lut", site }, DEFECTS_BY_KIND.lut.area);
    const faults: CellFault[] = isDead
      ? [{ wire: "out", level: 0 }]
      : parts.badAt(site, chip).map(cellFaultOf);
    return faults.length === 0 ? sound : (phase) => simulateCell(cell, faults, phase);
  };
}

/** Those of the LUTs that have any defect. */
export function measureLuts(
  tester: LogicTester,
  sites: readonly Site[],
  probeAt: (lut: Site) => ElementProbe,
): MeasuredLut[] {
  return sites.flatMap((site) => {
    const { defects, explained } = tester.test(probeAt(site));
    const named = defects.map((defect): Resource =>
      defect === "lut" ? { kind: "lut", site } : { ...defect, site },
    );
    return named.length > 0 ? { site, defects: named, explained } : [];
  });
}
