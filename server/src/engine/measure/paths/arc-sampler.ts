/** The delays of a design's arcs on chips of a process, quickly enough for thousands of timing passes. */
import { groupByKey, rowOf, type Rows, rowsOf } from "../../../base/rows";
import { classOfElement } from "../../../formats/delays/elements";
import { ELEMENT_CLASSES, type ElementClass } from "../../../formats/process/variation-section";
import { coreTileOf } from "../../chip/delay-scale";
import type { ProcessModel } from "../../chip/process-model";
import type { RoutingGraph } from "../../fabric/graph";
import { NormalDraws } from "../instrument/normal-draws";
import { ElementNumbers, type PathTerms } from "../instrument/path-timer";

export class ArcSampler {
  /** By arc: its elements. `weights` are their nominal delays. */
  private readonly elements: Rows;
  private readonly weights: Float64Array;
  private readonly fixedPs: Float64Array;
  private readonly delays: Float64Array;
  /** By element. */
  private readonly tiles: Int32Array;
  private readonly factors: Float64Array;
  private readonly byClass: Rows;
  /** One for each element, and where gate length varies two. */
  private readonly normals: Float64Array;
  private readonly draws: NormalDraws;

  constructor(
    graph: RoutingGraph,
    arcs: readonly PathTerms[],
    private readonly model: ProcessModel,
    private readonly seed: number,
  ) {
    const numbers = new ElementNumbers(graph);
    const { resources } = numbers;
    this.elements = rowsOf(arcs.map(({ terms }) => terms.map((term) => numbers.of(term))));
    this.weights = Float64Array.from(arcs.flatMap(({ terms }) => terms.map(({ ps }) => ps)));
    this.fixedPs = Float64Array.from(arcs, ({ fixedPs }) => fixedPs);
    this.delays = new Float64Array(arcs.length);
    this.tiles = Int32Array.from(resources, (one) => coreTileOf(one, graph.grid));
    this.factors = new Float64Array(resources.length);
    this.byClass = groupByKey(
      resources.map((one) => ELEMENT_CLASSES.indexOf(classOfElement(one) as ElementClass)),
      ELEMENT_CLASSES.length,
    );
    this.normals = new Float64Array(resources.length * (model.exponent === 1 ? 1 : 2));
    this.draws = new NormalDraws(seed);
  }

  /** In picoseconds, and valid until the next call. Chips must be asked for in order. */
  delaysOf(chip: number): Float64Array {
    const levels = this.model.levelsOf(this.seed, chip);
    this.draws.fill(this.normals);
    ELEMENT_CLASSES.forEach((kind, nth) =>
      this.vary(rowOf(this.byClass, nth), levels[kind], this.model.variation.sigmas?.[kind] ?? 0),
    );
    return this.summed();
  }

  private vary(elements: Int32Array, levels: Float64Array, sigma: number): void {
    const { model, tiles, factors, normals } = this;
    const second = normals.length - factors.length;
    for (let at = 0; at < elements.length; at++) {
      const one = elements[at];
      factors[one] = model.factorAt(levels[tiles[one]], sigma, normals[one], normals[one + second]);
    }
  }

  private summed(): Float64Array {
    const { weights, fixedPs, delays, factors } = this;
    const { starts, items } = this.elements;
    for (let arc = 0; arc < delays.length; arc++) {
      let ps = fixedPs[arc];
      for (let at = starts[arc]; at < starts[arc + 1]; at++) ps += weights[at] * factors[items[at]];
      delays[arc] = ps;
    }
    return delays;
  }
}
