/**
 * The delay of a test path on one chip, in picoseconds. Testers get only the timer of the nominal
 * chip. That of a simulated one belongs to the instrument, and to whoever judges a tester.
 */
import { LIMITS } from "../../../formats/limits";
import { lutBehind, Part, partOf, type Resource } from "../../../formats/resource-name";
import type { ChipVariation } from "../../chip/variation";
import type { VariedDesign } from "../../cya/variation/varied-design";
import type { Shifts } from "../../device/corner";
import { noShifts } from "../../device/device-model";
import { hasLut, nodeCount, type NodeId, NONE, type RoutingGraph } from "../../fabric/graph";
import type { SignalEdge, TestPath } from "./test-path";

const PS = 1e12;

/** A switch between two nodes, a crosspoint to a LUT, or with `NONE` for `to` the LUT itself. */
export interface DelayTerm {
  readonly from: NodeId;
  readonly to: NodeId;
  readonly ps: number;
}

/** A delay as what no delay map scales, and what each element adds. */
export interface PathTerms {
  readonly fixedPs: number;
  readonly terms: readonly DelayTerm[];
}

/** For a piece of a path: whether a register stands at each of its ends. */
interface PathEnding {
  readonly isLaunched: boolean;
  readonly isCaptured: boolean;
}

const WHOLE: PathEnding = { isLaunched: true, isCaptured: true };

export function totalPs({ fixedPs, terms }: PathTerms): number {
  return terms.reduce((total, { ps }) => total + ps, fixedPs);
}

export class PathTimer {
  readonly graph: RoutingGraph;
  /** By LUT: its thresholds, and what each way through it saves against its slowest. */
  private readonly buffers = new Map<NodeId, { shifts: Shifts; savings: Map<number, number> }>();

  /** `variation` is that of the design's chip, if its thresholds vary. */
  constructor(
    readonly design: VariedDesign,
    private readonly variation?: ChipVariation,
  ) {
    this.graph = design.bitstream.graph;
  }

  delayOf(path: TestPath, edge: SignalEdge = "rise"): number {
    return totalPs(this.termsOf(path, edge));
  }

  termsOf(path: TestPath, edge: SignalEdge = "rise", ending = WHOLE): PathTerms {
    const { design, graph } = this;
    const { chip, slowdown } = design;
    const { parts } = design.logic;
    const { delays } = design.bitstream.architecture;
    const terms: DelayTerm[] = [];
    const add = (from: NodeId, to: NodeId, seconds: number): number => {
      if (seconds !== 0) terms.push({ from, to, ps: PS * seconds });
      return seconds;
    };
    let fixed = 0;

    const start = path[0].route[0];
    if (ending.isLaunched && hasLut(graph, start))
      add(start, NONE, parts.clockToOutput * chip.element(start).clockToOutput);
    else if (ending.isLaunched) fixed += slowdown * delays.inputPad;

    path.forEach(({ route, lut, input, others }, at) => {
      if (route.length === 1)
        fixed += slowdown * (delays.feedback - delays.lutToClusterOutput - parts.crossbar);
      else fixed += design.wireDelay(route);
      for (let step = 1; step < route.length; step++)
        fixed -= add(route[step - 1], route[step], chip.step(route[step - 1], route[step]));
      if (lut === NONE) {
        fixed += slowdown * delays.outputPad;
        return;
      }
      const pin = route[route.length - 1];
      add(pin, lut, parts.crossbar * chip.crosspoint(pin, lut));
      const part = ending.isCaptured && at === path.length - 1 ? "lutAndSetup" : "lut";
      const element = chip.element(lut);
      const saving = others === undefined ? 0 : this.savingOf(lut, input ?? 0, others, edge);
      add(lut, NONE, parts[part] * element[part] - (saving && saving * parts.lut * element.lut));
      if (others === undefined && input !== undefined)
        fixed += slowdown * ((delays.lutPins?.[input] ?? delays.lut) - delays.lut);
    });
    return { fixedPs: PS * fixed, terms };
  }

  /** As a share of the element's slowest delay from an input to its output. */
  private savingOf(lut: NodeId, input: number, others: number, edge: SignalEdge): number {
    const { cluster } = this.design.chip.fabric.model;
    const owner = this.variation?.sigma ? lut : NONE;
    let known = this.buffers.get(owner);
    if (!known) {
      const shifts = noShifts(cluster.elementTransistors);
      const site = lutBehind(this.graph.site[lut]);
      this.variation?.fill({ kind: "lut", site }, cluster.elementTransistors, shifts);
      cluster.scaleToWidths(shifts, cluster.elementTransistors);
      this.buffers.set(owner, (known = { shifts, savings: new Map() }));
    }
    const { shifts, savings } = known;
    const key = 2 * (others * LIMITS.lutSize + input) + Number(edge === "rise");
    let saving = savings.get(key);
    if (saving === undefined) {
      const slowest = cluster.lutDelay(shifts);
      const buffer = cluster.lutBufferDelay(shifts, input, others, edge === "rise");
      savings.set(key, (saving = (slowest - buffer) / (slowest + cluster.outputDelay(shifts))));
    }
    return saving;
  }
}

/** Numbers the elements that terms name, in the order in which they are first met. */
export class ElementNumbers {
  readonly resources: Resource[] = [];
  readonly firstTerms: DelayTerm[] = [];
  private readonly numbers = new Map<number, number>();

  constructor(private readonly graph: RoutingGraph) {}

  of(term: DelayTerm): number {
    const key = term.from * (nodeCount(this.graph) + 1) + term.to + 1;
    let number = this.numbers.get(key);
    if (number === undefined) {
      this.numbers.set(key, (number = this.resources.length));
      this.resources.push(this.resourceOf(term));
      this.firstTerms.push(term);
    }
    return number;
  }

  private resourceOf({ from, to }: DelayTerm): Resource {
    const { site } = this.graph;
    if (to === NONE) return { kind: "lut", site: lutBehind(site[from]) };
    const other = partOf(site[to]) === Part.output ? lutBehind(site[to]) : site[to];
    return { kind: "switch", site: site[from], other };
  }
}
