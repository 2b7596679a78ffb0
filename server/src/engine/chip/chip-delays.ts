/**
 * The delays of one chip's resources at one voltage, worked out when they are first asked for.
 *
 * Invariant: each is the architecture's own delay, scaled by what the device model gives for these
 * thresholds and this voltage over what it gives for nominal ones, and by the factor of a
 * process or a delay map if there is one.
 */
import { indexOf, lutBehind } from "../../formats/resource-name";
import { noShifts } from "../device/device-model";
import { edgeBetween, type EdgeId, type NodeId } from "../fabric/graph";
import type { Chip } from "./chip";
import type { DelayScale } from "./delay-scale";
import { Exposure } from "./exposure";
import type { Multiplexer, SuppliedFabric } from "./supplied-fabric";
import type { ChipVariation } from "./variation";

/** The delay of what does not work at all. It is finite, so that slack can still be worked out. */
export const NEVER = 1e4;

/** How many times its nominal delay each part of a logic element takes. */
export interface ElementSlowdown {
  readonly lut: number;
  readonly lutAndSetup: number;
  readonly clockToOutput: number;
}

export class ChipDelays {
  private readonly byEdge = new Map<EdgeId, number>();
  private readonly elements = new Map<NodeId, ElementSlowdown>();
  private readonly luts = new Map<NodeId, number>();
  private readonly crosspoints = new Map<number, number>();
  /** Only if thresholds do not vary, so that circuits of one kind are all alike. */
  private readonly alike?: Map<Multiplexer, number>;
  private readonly steady?: ElementSlowdown & { readonly crossbar: number };
  private readonly shifts: Float64Array;
  private readonly exposure: Exposure;
  private readonly nominal: ElementSlowdown & { readonly crossbar: number };

  constructor(
    readonly fabric: SuppliedFabric,
    private readonly variation: ChipVariation,
    readonly defects: Chip,
    private readonly scale?: DelayScale,
  ) {
    this.shifts = noShifts(fabric.reference.cluster.elementTransistors + 256);
    this.exposure = new Exposure(fabric.graph, defects.kinds);
    const unshifted = ({ cluster }: SuppliedFabric["model"]): typeof this.nominal => ({
      ...this.elementDelays(cluster),
      crossbar: cluster.crossbarDelay(this.shifts),
    });
    this.nominal = unshifted(fabric.reference);
    if (variation.sigma === 0) [this.alike, this.steady] = [new Map(), unshifted(fabric.model)];
  }

  /** How many switches have been measured. */
  get measured(): number {
    return this.byEdge.size;
  }

  /** In seconds: through a switch, and along the wire or pin behind it. */
  step(from: NodeId, to: NodeId, edge: EdgeId = edgeBetween(this.fabric.graph, from, to)): number {
    let delay = this.byEdge.get(edge);
    if (delay === undefined) this.byEdge.set(edge, (delay = this.measure(from, to, edge)));
    return delay;
  }

  /** How many times its delay at the nominal supply, without variation, a step takes. */
  slowdown(from: NodeId, to: NodeId): number {
    const multiplexer = this.fabric.multiplexerOf(to);
    const known = this.alike?.get(multiplexer);
    if (known !== undefined) return known;
    const { circuit, surroundings, reference } = multiplexer;
    const { site } = this.fabric.graph;
    this.variation.fill(
      { kind: "switch", site: site[from], other: site[to] },
      circuit.inputTransistors,
      this.shifts,
    );
    this.variation.fill(
      { kind: "mux", site: site[to] },
      circuit.outputTransistors,
      this.shifts,
      circuit.inputTransistors,
    );
    circuit.scaleToWidths(this.shifts);
    const slowdown = circuit.delay(surroundings, this.shifts) / reference;
    this.alike?.set(multiplexer, slowdown);
    return slowdown;
  }

  /** Of the logic element behind an output pin. `Infinity` for a part that does not work. */
  element(pin: NodeId): ElementSlowdown {
    let slowdown = this.elements.get(pin);
    if (slowdown) return slowdown;
    const factor = this.drawElement(pin);
    const delays = this.steady ?? this.elementDelays(this.fabric.model.cluster);
    const ratio = (part: keyof ElementSlowdown): number =>
      (factor * delays[part]) / this.nominal[part];
    slowdown = {
      lut: ratio("lut"),
      lutAndSetup: ratio("lutAndSetup"),
      clockToOutput: ratio("clockToOutput"),
    };
    this.elements.set(pin, slowdown);
    return slowdown;
  }

  /** The `lut` of `element`, without timing a flip-flop that is idle. */
  lut(pin: NodeId): number {
    let slowdown = this.luts.get(pin);
    if (slowdown === undefined) {
      const { cluster } = this.fabric.model;
      const factor = this.drawElement(pin);
      const delay =
        this.steady?.lut ?? cluster.lutDelay(this.shifts) + cluster.outputDelay(this.shifts);
      this.luts.set(pin, (slowdown = (factor * delay) / this.nominal.lut));
    }
    return slowdown;
  }

  /**
   * Of the crossbar, from a pin of a cluster to the LUT behind one of its output pins. Each pin of
   * that LUT has a crosspoint of its own, and `offset` counts from the one that the bitstream uses.
   */
  crosspoint(pin: NodeId, reader: NodeId, offset = 0): number {
    const key =
      (pin + offset * this.fabric.fanIn.length) * 4096 + indexOf(this.fabric.graph.site[reader]);
    let slowdown = this.crosspoints.get(key);
    if (slowdown === undefined) {
      const { cluster } = this.fabric.model;
      const site = this.fabric.graph.site[pin];
      const crosspoint = {
        kind: "switch",
        site,
        other: lutBehind(this.fabric.graph.site[reader]),
      } as const;
      const count = cluster.crossbarTransistors;
      if (!this.steady) this.variation.fill(crosspoint, count, this.shifts, 0, offset * count);
      cluster.scaleToWidths(this.shifts, count);
      const factor = this.scale?.(crosspoint) ?? 1;
      slowdown =
        (factor * (this.steady?.crossbar ?? cluster.crossbarDelay(this.shifts))) /
        this.nominal.crossbar;
      this.crosspoints.set(key, slowdown);
    }
    return slowdown;
  }

  /** The same chip, on which each of these output pins is driven by the LUT of another. */
  withLutsMoved(lutOf: ReadonlyMap<NodeId, NodeId>): ChipDelays {
    const moved = (pin: NodeId): NodeId => lutOf.get(pin) ?? pin;
    return Object.assign(Object.create(this) as ChipDelays, {
      element: (pin: NodeId) => this.element(moved(pin)),
      lut: (pin: NodeId) => this.lut(moved(pin)),
      crosspoint: (pin: NodeId, reader: NodeId, offset?: number) =>
        this.crosspoint(moved(pin), moved(reader), offset),
    });
  }

  isPinBroken(pin: NodeId): boolean {
    return this.exposure.visitNode(pin, this.isBad);
  }

  private readonly isBad: Chip["isBad"] = (resource, area) => this.defects.isBad(resource, area);

  private measure(from: NodeId, to: NodeId, edge: EdgeId): number {
    const { graph } = this.fabric;
    if (this.defects.kinds.length > 0 && this.exposure.visitStep(from, to, this.isBad))
      return NEVER;
    const { delay, resistance } = graph.switches[graph.switchType[edge]];
    const load = graph.capacitance[to];
    const slowdown = this.slowdown(from, to);
    if (slowdown === Infinity) return NEVER;
    const factor = this.scale?.({ kind: "switch", site: graph.site[from], other: graph.site[to] });
    // The metal is the same at any voltage.
    return (
      (factor ?? 1) * ((delay + resistance * load) * slowdown + (graph.resistance[to] * load) / 2)
    );
  }

  /** Leaves an element's thresholds in `shifts`, and returns the factor of its process or defect. */
  private drawElement(pin: NodeId): number {
    const { cluster } = this.fabric.model;
    const lut = { kind: "lut", site: lutBehind(this.fabric.graph.site[pin]) } as const;
    if (!this.steady) this.variation.fill(lut, cluster.elementTransistors, this.shifts);
    cluster.scaleToWidths(this.shifts, cluster.elementTransistors);
    return this.exposure.visitLut(pin, this.isBad) ? Infinity : (this.scale?.(lut) ?? 1);
  }

  private elementDelays(cluster: SuppliedFabric["model"]["cluster"]): ElementSlowdown {
    const { shifts } = this;
    const [lut, output] = [cluster.lutDelay(shifts), cluster.outputDelay(shifts)];
    return {
      lut: lut + output,
      lutAndSetup: lut + cluster.setupDelay(shifts),
      clockToOutput: cluster.clockToOutputDelay(shifts) + output,
    };
  }
}
