/** Changes a loaded configuration, one connection or one LUT's inputs at a time. */
import { rowOf } from "../../../../base/rows";
import { type NodeId, NONE } from "../../../fabric/graph";
import { JoinedNodes } from "../../../fabric/import/joined-nodes";
import { formOf, ownForm } from "../../../netlist/lut-forms";
import { type NetId, NO_NET } from "../../../netlist/netlist";
import { isSamePath } from "../../alternatives/alternatives";
import { lutContentsOf } from "../../luts/lut-contents";
import type { PassOrFailChip } from "../pass-or-fail";
import type { TestPlan } from "../test-plan";
import type { TimedTest } from "../timed-tests";

export class Rewiring {
  /** By node: how many of the tested paths use it. */
  private readonly users: Int32Array;
  private readonly joined?: JoinedNodes;

  /** `loaded` has a test for each connection, and for each LUT that its own cluster reads. */
  constructor(
    private readonly chip: PassOrFailChip,
    private readonly plan: TestPlan,
    loaded: readonly TimedTest[],
  ) {
    this.users = new Int32Array(chip.configuration.net.length);
    this.joined = JoinedNodes.of(plan.design.bitstream.graph);
    for (const test of loaded) this.occupy(test, +1);
  }

  /** The numbers of what could take a test's place, the fastest without variation first. */
  choicesFor({ kind, connection, net }: TimedTest): readonly number[] {
    return kind === "path" ? this.plan.bySpeed(connection) : [...this.plan.lutSitesOf(net).keys()];
  }

  /** The test of a choice as it would be programmed in place of `now`; nothing if it is not free. */
  inPlaceOf(now: TimedTest, choice: number): TimedTest | undefined {
    const { design, tests } = this.plan;
    const { alternatives } = design.bitstream;
    const { kind, connection, net } = now;
    if (choice > this.chip.use) return undefined;
    const stored =
      kind === "path"
        ? rowOf(alternatives.paths, alternatives.first[connection] + choice - 1)
        : [this.plan.lutSitesOf(net)[choice]];
    this.occupy(now, -1);
    const path = this.grafted(stored, net);
    this.occupy(now, +1);
    if (!path || isSamePath(path, now.path)) return undefined;
    // No test would cover the crosspoints into a home that was left.
    if (path[0] === design.logic.home[net] && !this.holds(path[0], net)) return undefined;
    return kind === "path" ? tests.pathTest(connection, path) : tests.feedbackTest(path[0], net);
  }

  holds(node: NodeId, net: NetId): boolean {
    return this.chip.configuration.net[node] === net;
  }

  replace(old: TimedTest, test: TimedTest, alternative: number): void {
    const { configuration } = this.chip;
    const { kind, net, connection } = test;
    const path = Int32Array.from(test.path);
    this.occupy(old, -1);
    this.occupy(test, +1);
    for (const node of Array.from(old.path)) {
      if (this.users[node] > 0 || this.isJoined(node)) continue;
      configuration.program(node, NO_NET, NONE);
      configuration.forms.delete(node);
    }
    path.forEach((node, step) =>
      configuration.program(node, net, step > 0 ? path[step - 1] : NONE),
    );
    if (kind === "path") configuration.inputPin[connection] = path[path.length - 1];
    if (kind === "feedback" || !this.holds(configuration.localLut[net], net))
      configuration.localLut[net] = path[0];
    this.chip.replaced({ net, connection, alternative, path });
  }

  /** By pin of the LUT behind an output pin: the input of its function that it reads. */
  inputsAt(lut: NodeId): readonly number[] {
    const { lutSize } = this.plan.design.bitstream.architecture.cluster;
    return (this.chip.configuration.forms.get(lut) ?? ownForm(0n, lutSize)).inputs;
  }

  /** The crossbar brings the signals of two pins of a LUT the other way round, and its table follows. */
  swapPins(lut: NodeId, a: number, b: number): void {
    const { net, forms } = this.chip.configuration;
    const before = this.inputsAt(lut);
    const inputs = before.with(a, before[b]).with(b, before[a]);
    const contents = lutContentsOf(this.plan.design.bitstream)[net[lut]];
    if (contents) forms.set(lut, formOf(contents.table, inputs, 0));
  }

  /** As the loader joins a stored path to what its net already has. Nodes that a short joins stay as they are. */
  private grafted(stored: ArrayLike<NodeId>, net: NetId): NodeId[] | undefined {
    const { configuration } = this.chip;
    let firstNew = stored.length;
    for (; firstNew > 0; firstNew--) {
      const node = stored[firstNew - 1];
      const owner = configuration.net[node];
      if (owner === net && this.users[node] > 0) break;
      if ((owner !== net && owner !== NO_NET) || this.isJoined(node)) return undefined;
    }
    const path = firstNew > 0 ? configuration.pathTo(stored[firstNew - 1]) : [];
    for (let step = firstNew; step < stored.length; step++) path.push(stored[step]);
    return path;
  }

  private isJoined(node: NodeId): boolean {
    return this.joined !== undefined && this.joined.groupOf(node).length > 0;
  }

  private occupy({ path }: TimedTest, change: number): void {
    for (let step = 0; step < path.length; step++) this.users[path[step]] += change;
  }
}
