/** The delays of simulated chips, as a tester without any error would write them. */
import { range } from "../../base/arrays";
import { UsageError } from "../../base/diagnostic";
import { count } from "../../base/wording";
import { NEVER } from "../../engine/chip/chip-delays";
import { baseMapping, type VariedDesign } from "../../engine/cya/variation/varied-design";
import { hasLut, nodeCount, NONE } from "../../engine/fabric/graph";
import { NO_NET } from "../../engine/netlist/netlist";
import { DELAY_MAP_LIMITS, writeDelays } from "../../formats/delays/delays";
import { LIMITS } from "../../formats/limits";
import { lutBehind, Part, partOf, type Resource, resourceName } from "../../formats/resource-name";

export interface TimedElement {
  readonly resource: Resource;
  /** In seconds. */
  delayOn(design: VariedDesign): number;
}

/** Every LUT of the die, and the switches and crosspoints of the base route. */
function timedElements({ bitstream, logic }: VariedDesign): TimedElement[] {
  const { graph, timingGraph } = bitstream;
  const { site } = graph;
  const { paths } = baseMapping(bitstream, logic);
  const elements = new Map<string, TimedElement>();
  const add = (resource: Resource, delayOn: TimedElement["delayOn"]): unknown =>
    elements.set(resourceName(resource), { resource, delayOn });
  for (const pin of range(0, nodeCount(graph)))
    if (partOf(site[pin]) === Part.output && hasLut(graph, pin))
      add(
        { kind: "lut", site: lutBehind(site[pin]) },
        ({ chip }) => logic.parts.lut * chip.element(pin).lut,
      );
  for (const path of paths)
    for (const step of range(1, path.length)) {
      const [from, to] = [path[step - 1], path[step]];
      add({ kind: "switch", site: site[from], other: site[to] }, ({ chip }) => chip.step(from, to));
    }
  timingGraph.connection.forEach((connection, arc) => {
    const reader = logic.reader[timingGraph.to[arc]];
    if (reader === NO_NET) return;
    const path = connection === NONE ? [logic.home[timingGraph.from[arc]]] : paths[connection];
    const [pin, lut] = [path[path.length - 1], logic.home[reader]];
    add(
      { kind: "switch", site: site[pin], other: lutBehind(site[lut]) },
      ({ chip }) => logic.parts.crossbar * chip.crosspoint(pin, lut),
    );
  });
  return [...elements.values()];
}

/** Of a row, with room to spare. */
const ROW_BYTES = 50;

/** What does not work has no reading. */
export function trueDelayMap(
  nominal: VariedDesign,
  chips: number,
  designOn: (chip: number) => VariedDesign,
): string {
  const elements = timedElements(nominal).filter(({ delayOn }) => delayOn(nominal) > 0);
  const mostRows = Math.min(DELAY_MAP_LIMITS.rows, LIMITS.sourceBytes / ROW_BYTES);
  const mostChips = Math.floor(mostRows / Math.max(1, elements.length));
  if (chips > mostChips)
    throw new UsageError(
      `A delay map has room for ${count(mostChips, "chip")} of this design. Give fewer --chips.`,
    );
  const ps = (seconds: number): number | undefined =>
    seconds < NEVER / 2 ? Number((1e12 * seconds).toPrecision(6)) : undefined;
  const named = elements.map(({ resource, delayOn }) => ({
    resource: resourceName(resource),
    nominalPs: ps(delayOn(nominal)),
  }));
  const rows = range(0, chips).flatMap((chip) => {
    const design = designOn(chip);
    return elements.map(({ delayOn }, at) => ({ chip, ...named[at], ps: ps(delayOn(design)) }));
  });
  return writeDelays(["chip", "resource", "ps", "nominalPs"], rows);
}
