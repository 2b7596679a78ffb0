import { setImmediate } from "node:timers/promises";
import { range } from "../../base/arrays";
import { type Progress, UNWATCHED } from "../../base/progress";
import { fanoutOf } from "../../engine/cad/connections";
import {
  type AlternativeLists,
  type AlternativeMaker,
  type PathLists,
  pathListsOf,
} from "../../engine/cya/alternatives/alternatives";
import {
  alternativeMaker,
  prepareStrategy,
  type Strategy,
} from "../../engine/cya/alternatives/makers";
import {
  type KnownAlternatives,
  survivingAlternatives,
} from "../../engine/cya/alternatives/survivors";
import type { Bitstream } from "../../engine/cya/bitstream";
import type { NetId } from "../../engine/netlist/netlist";
import type { Settings } from "../../formats/project/settings";
import { allAlternatives } from "../build/build";
import type { Implementation } from "../build/implement";
import { NO_CACHE } from "../host/cache";
import type { Context } from "../host/context";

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
    // An incremental design has no key, since it depends on the edits that led to it.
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
      this.settings,
      progress,
      this.survivors,
    ));
  }
}
