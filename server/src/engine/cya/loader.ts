/**
 * Loads a bitstream onto one chip: Algorithms 4.2 and 4.3 of the dissertation.
 *
 * Invariant: the loader chooses among stored paths and never searches the graph. It keeps the first
 * that is free and passes its test, and a rejected path leaves the configuration as it found it.
 */
import { range } from "../../base/arrays";
import { rowOf } from "../../base/rows";
import { type ConnectionId, fanoutOf } from "../cad/connections";
import { type NodeId, NONE } from "../fabric/graph";
import { JoinedNodes } from "../fabric/import/joined-nodes";
import { type NetId, NO_NET } from "../netlist/netlist";
import { alternativeCount } from "./alternatives/alternatives";
import type { Bitstream } from "./bitstream";
import { Configuration } from "./configuration";
import { evictableLuts } from "./luts/evictable";
import { lutContentsOf } from "./luts/lut-contents";
import type { Fault, Tester } from "./tester";

export type Rejection =
  | Fault
  | { readonly cause: "taken"; readonly node: NodeId; readonly by: NetId }
  | { readonly cause: "replaced" };

export interface Attempt {
  readonly net: NetId;
  /** `NONE` where the loader places a LUT that only its own cluster reads. */
  readonly connection: ConnectionId;
  /** 0 is the base path, and k the k-th alternative. */
  readonly alternative: number;
  /** As stored. For a LUT, just its output pin. */
  readonly path: Int32Array;
  readonly rejection?: Rejection;
}

/** Every attempt for one connection whose base path was rejected. Only the last can have succeeded. */
export type Episode = readonly Attempt[];

/** A LUT that only its own cluster reads has made room for the start of a path. */
export interface Eviction {
  readonly net: NetId;
  readonly by: NetId;
  /** Output pins. */
  readonly from: NodeId;
  readonly to: NodeId;
}

export interface LoadResult {
  readonly repairs: readonly Episode[];
  /** These may move a net that the load was not asked for. */
  readonly evictions: readonly Eviction[];
  readonly failure?: Episode;
  readonly pathsTried: number;
  /** The switches of those paths, added up. */
  readonly lengthTried: number;
}

/** Accepts everything, which makes the loader a conventional one. */
export const NO_TESTS: Tester = { testPath: () => undefined, testLut: () => undefined };

const IN_ORDER: (readonly number[])[] = [];
const upTo = (last: number): readonly number[] => (IN_ORDER[last] ??= range(0, last + 1));

export class Loader {
  /** What the last load left on the chip. */
  readonly configuration: Configuration;
  private readonly allNets: NetId[];
  private readonly joined?: JoinedNodes;
  /** By joined node: the net whose base route has it, whether or not that is loaded yet. */
  private readonly heldFor = new Map<NodeId, NetId>();
  private readonly evictable: ReadonlyMap<NodeId, NetId>;
  private evictions: Eviction[] = [];
  private pathsTried = 0;
  private lengthTried = 0;

  constructor(private readonly bitstream: Bitstream) {
    this.configuration = new Configuration(bitstream);
    this.allNets = range(0, bitstream.connections.driver.length);
    this.evictable = evictableLuts(bitstream);
    const joined = (this.joined = JoinedNodes.of(bitstream.graph));
    if (!joined) return;
    bitstream.connections.net.forEach((net, connection) => {
      for (const node of rowOf(bitstream.paths, connection))
        for (const other of joined.groupOf(node)) this.heldFor.set(other, net);
    });
  }

  /**
   * Tries at most `use` alternatives for each connection. A net whose base resources are all good
   * can be left out of `nets`, which are loaded in their order: no alternative of another net touches it,
   * but to evict it.
   */
  load(tester: Tester, use: number, nets: readonly NetId[] = this.allNets): LoadResult {
    const { connections, lutChoices } = this.bitstream;
    this.configuration.rollBack(0);
    if (nets === this.allNets) this.configuration.inputPin.fill(NONE);
    this.pathsTried = this.lengthTried = 0;
    const repairs: Episode[] = [];
    const evictions: Eviction[] = (this.evictions = []);
    const finish = (failure?: Episode): LoadResult => {
      const { pathsTried, lengthTried } = this;
      return { repairs, evictions, failure, pathsTried, lengthTried };
    };

    for (const net of nets) {
      for (
        let connection = connections.first[net];
        connection < connections.first[net + 1];
        connection++
      ) {
        const episode = this.loadConnection(connection, tester, use);
        if (episode?.at(-1)?.rejection) return finish(episode);
        if (episode?.at(-1)?.alternative) repairs.push(episode);
      }
    }
    // These can sit anywhere in their cluster, so they take the LUTs that the paths have left.
    const evicted = new Set(evictions.map(({ net }) => net));
    for (const net of nets) {
      if (fanoutOf(connections, net) > 0 || rowOf(lutChoices, net).length === 0) continue;
      if (evicted.has(net)) continue;
      const episode = this.loadLocalLut(net, tester, use);
      if (episode.at(-1)?.rejection) return finish(episode);
      if (episode.at(-1)?.alternative) repairs.push(episode);
    }
    return finish();
  }

  /** Returns nothing if the base path works. */
  private loadConnection(
    connection: ConnectionId,
    tester: Tester,
    use: number,
  ): Episode | undefined {
    const { paths, alternatives, connections } = this.bitstream;
    const net = connections.net[connection];
    const last = Math.min(use, alternativeCount(alternatives, connection));
    let episode: Attempt[] | undefined;
    for (const alternative of tester.choices?.(connection, net, last) ?? upTo(last)) {
      const path =
        alternative === 0
          ? rowOf(paths, connection)
          : rowOf(alternatives.paths, alternatives.first[connection] + alternative - 1);
      const rejection = this.tryPath(connection, path, tester);
      if (rejection || episode)
        (episode ??= []).push({ net, connection, alternative, path, rejection });
      if (!rejection) return episode;
    }
    return (
      episode && settle(episode, tester, (path, lenient) => this.tryPath(connection, path, lenient))
    );
  }

  private tryPath(
    connection: ConnectionId,
    path: Int32Array,
    tester: Tester,
  ): Rejection | undefined {
    const { configuration } = this;
    const { net: netOf, first } = this.bitstream.connections;
    const net = netOf[connection];
    this.pathsTried++;
    this.lengthTried += path.length - 1;

    // Only the part after the last node that already carries this net is programmed.
    let firstNew = path.length;
    for (; firstNew > 0 && configuration.net[path[firstNew - 1]] !== net; firstNew--) {
      const node = path[firstNew - 1];
      if (configuration.net[node] !== NO_NET)
        return { cause: "taken", node, by: configuration.net[node] };
      const short = this.joined && this.shortAt(this.joined.groupOf(node), net);
      if (short) return short;
    }
    const { mark } = configuration;
    for (let step = firstNew; step < path.length; step++) {
      this.take(path[step], net, step > 0 ? path[step - 1] : NONE);
      if (this.joined)
        for (const { from, to } of this.joined.spreadFrom(path[step])) this.take(to, net, from);
    }

    const inputPin = path[path.length - 1];
    const programmed = configuration.pathTo(inputPin);
    const untested =
      firstNew < path.length ? programmed.indexOf(path[firstNew]) : programmed.length;
    const isNewLut = firstNew === 0;
    const rejection =
      (isNewLut ? this.chooseForm(net, path[0], tester) : undefined) ??
      tester.testPath(connection, programmed, untested) ??
      (isNewLut ? this.evict(path[0], net, tester) : undefined);
    if (rejection) {
      configuration.rollBack(mark);
      return rejection;
    }
    configuration.inputPin[connection] = inputPin;
    if (connection === first[net]) configuration.localLut[net] = programmed[0];
    return undefined;
  }

  /** Keeps the first form of a net's function that its LUT computes. If none, says why not its own. */
  private chooseForm(net: NetId, pin: NodeId, tester: Tester): Fault | undefined {
    if (!tester.testTable) return undefined;
    const contents = lutContentsOf(this.bitstream)[net];
    const fault = contents && tester.testTable(pin, contents, contents.table);
    if (!fault) return undefined;
    for (const form of this.bitstream.lutForms?.get(contents.table) ?? []) {
      if (tester.testTable(pin, contents, form.table)) continue;
      this.configuration.forms.set(pin, form);
      return undefined;
    }
    return fault;
  }

  /**
   * Algorithm 4.3: the LUT that is at home on a path's first pin goes to a vacant site, or else to
   * the one that the path's own function has left. If it cannot move, the path is of no use.
   */
  private evict(pin: NodeId, by: NetId, tester: Tester): Rejection | undefined {
    const net = this.evictable.get(pin);
    if (net === undefined) return undefined;
    const { lutChoices, paths, connections } = this.bitstream;
    const sites = [...rowOf(lutChoices, net).subarray(1), rowOf(paths, connections.first[by])[0]];
    const to = sites.find((site) => !this.tryLut(net, site, tester));
    if (to === undefined) return { cause: "taken", node: pin, by: net };
    this.evictions.push({ net, by, from: pin, to });
    return undefined;
  }

  /** A node that a short has already brought the net to needs no second driver. */
  private take(node: NodeId, net: NetId, driver: NodeId): void {
    if (this.configuration.net[node] !== net) this.configuration.program(node, net, driver);
  }

  private shortAt(group: readonly NodeId[], net: NetId): Rejection | undefined {
    for (const node of group) {
      const by = this.heldFor.get(node) ?? this.configuration.net[node];
      if (by !== NO_NET && by !== net) return { cause: "taken", node, by };
    }
    return undefined;
  }

  private loadLocalLut(net: NetId, tester: Tester, use: number): Episode {
    const choices = rowOf(this.bitstream.lutChoices, net).subarray(0, use + 1);
    const episode: Attempt[] = [];
    for (const alternative of tester.choices?.(NONE, net, choices.length - 1) ?? choices.keys()) {
      const pin = choices[alternative];
      const rejection = this.tryLut(net, pin, tester);
      episode.push({ net, connection: NONE, alternative, path: Int32Array.of(pin), rejection });
      if (!rejection) return episode;
    }
    return settle(episode, tester, ([pin], lenient) => this.tryLut(net, pin, lenient));
  }

  private tryLut(net: NetId, node: NodeId, tester: Tester): Rejection | undefined {
    const { configuration } = this;
    const by = configuration.net[node];
    const rejection =
      by === NO_NET
        ? (tester.testLut(node, net) ?? this.chooseForm(net, node, tester))
        : { cause: "taken" as const, node, by };
    if (rejection) return rejection;
    configuration.program(node, net, NONE);
    configuration.localLut[net] = node;
    return undefined;
  }
}

/** After every choice was rejected: programs the least late one again, if the tester allows that. */
function settle(
  episode: Episode,
  { lenient }: Tester,
  retry: (path: Int32Array, tester: Tester) => Rejection | undefined,
): Episode {
  const lateness = ({ rejection }: Attempt): number =>
    rejection?.cause === "late" ? rejection.delay / rejection.budget : Infinity;
  const least = episode.reduce((best, attempt) =>
    lateness(attempt) < lateness(best) ? attempt : best,
  );
  return lenient && lateness(least) < Infinity
    ? [...episode, { ...least, rejection: retry(least.path, lenient) }]
    : episode;
}
