import { setImmediate } from "node:timers/promises";
import { range } from "../../base/arrays";
import { type Progress, UNWATCHED } from "../../base/progress";
import { fanoutOf } from "../../cad/connections";
import {
  type AlternativeLists,
  type AlternativeMaker,
  type PathLists,
  pathListsOf,
} from "../../cya/alternatives/alternatives";
import { alternativeMaker, prepareStrategy, type Strategy } from "../../cya/alternatives/makers";
import { type KnownAlternatives, survivingAlternatives } from "../../cya/alternatives/survivors";
import type { Bitstream } from "../../cya/bitstream";
import type { Settings } from "../../formats/project/settings";
import type { NetId } from "../../netlist/netlist";
import { allAlternatives } from "../build";
import { NO_CACHE } from "../cache";
import type { Context } from "../context";
import type { Implementation } from "../implement";

/** The alternatives of a design, of which any one net can be asked for before the rest are done. */
export class LazyAlternatives {
  private readonly known: Map<NetId, AlternativeLists>;
  private readonly survivors: KnownAlternatives;
  private strategy?: Strategy;
  private maker?: AlternativeMaker;

  /** `earlier` is the bitstream from before a local edit. */
  constructor(
    readonly key: string,
    private readonly implementation: Implementation,
    private readonly settings: Settings,
    earlier?: Bitstream,
  ) {
    this.survivors = earlier ? survivingAlternatives(earlier, implementation.design) : new Map();
    this.known = new Map(this.survivors);
  }

  forNet(net: NetId): AlternativeLists {
    const { design } = this.implementation;
    let lists = this.known.get(net);
    if (!lists && fanoutOf(design.connections, net) > 0) {
      this.maker ??= alternativeMaker(design, this.plan(UNWATCHED));
      this.known.set(net, (lists = this.maker.forNet(net, this.settings.alternatives)));
    }
    return lists ?? [];
  }

  /** Lets other messages in between nets, so that a hover does not wait for the end. */
  async all(context: Context): Promise<PathLists> {
    const { implementation, settings } = this;
    const plan = (): Strategy => this.plan(() => context.progress("alternatives", 0));
    // A repaired design has no key, since it depends on the edits that led to it.
    if (this.survivors.size === 0)
      return allAlternatives(
        implementation,
        settings,
        implementation.key ? context : { ...context, cache: NO_CACHE },
        plan,
      );
    const nets = range(0, implementation.design.connections.driver.length);
    await setImmediate();
    plan();
    for (const net of nets.filter((net) => !this.known.has(net))) {
      await setImmediate();
      context.progress("alternatives", net / nets.length);
      this.forNet(net);
    }
    return pathListsOf(nets.flatMap((net) => this.forNet(net)));
  }

  private plan(progress: Progress): Strategy {
    return (this.strategy ??= prepareStrategy(
      this.implementation.design,
      this.settings.algorithm,
      progress,
      this.survivors,
    ));
  }
}
