/** A scene, indexed for drawing and picking. */
import { Part, partOf, type Site, xOf, yOf } from "../formats/resource-name";
import type { Scene, SceneDesign } from "../protocol/scene";
import { type DieTile, Geometry, isWireSite } from "./geometry";
import type { Point } from "./shapes";

/** A piece of a pin's stub that some base path uses. */
export interface Stub {
  readonly connection: number;
  readonly ends: readonly [Point, Point];
}

export class SceneIndex {
  readonly geometry: Geometry;
  readonly design?: SceneDesign;
  /** By wire: a connection on it or -1, and the part of it that carries a signal. */
  readonly wireUser: Int32Array;
  readonly usedFrom: Float32Array;
  readonly usedTo: Float32Array;
  readonly sparePins: ReadonlySet<Site>;
  readonly pinUser = new Map<Site, number>();
  /** By tile. */
  readonly stubs: Stub[][];
  readonly blocks: number[][];
  /** Of the tiles that hold something, from 0 to 1. */
  readonly fullness = new Map<DieTile, number>();
  /** By output pin: the net whose LUT sits there. */
  readonly lutNet = new Map<Site, number>();
  /** By net. */
  readonly connections: number[][];
  readonly netOfName: ReadonlyMap<string, number>;

  constructor({ fabric, design }: Scene) {
    const geometry = (this.geometry = new Geometry(fabric));
    this.design = design;
    this.sparePins = new Set(fabric.sparePins);
    this.wireUser = new Int32Array(fabric.wires.length).fill(-1);
    this.usedFrom = new Float32Array(fabric.wires.length).fill(Infinity);
    this.usedTo = new Float32Array(fabric.wires.length).fill(-Infinity);
    this.stubs = geometry.pins.map(() => []);
    this.blocks = geometry.pins.map(() => []);
    this.connections = design?.nets.map(() => []) ?? [];
    this.netOfName = new Map(design?.nets.map((name, net) => [name, net]));
    design?.blocks.forEach(({ x, y }, block) => this.blocks[geometry.tile(x, y)].push(block));
    for (const { x, y, fullness } of design?.blocks ?? []) {
      const tile = geometry.dieTileAt(x, y);
      if (tile)
        this.fullness.set(
          tile,
          Math.min(1, (this.fullness.get(tile) ?? 0) + fullness / tile.type.slots),
        );
    }
    design?.netLuts.forEach((pin, net) => pin !== 0 && this.lutNet.set(pin, net));
    design?.connectionNets.forEach((net, connection) => this.connections[net].push(connection));
    design?.paths.forEach((path, connection) => this.addPath(path, connection));
  }

  get isRouted(): boolean {
    return (this.design?.paths.length ?? 0) > 0;
  }

  /** The net whose base route uses a wire or pin. */
  netOn(site: Site): number | undefined {
    const connection = isWireSite(site)
      ? this.wireUser[this.geometry.wireOf(site)]
      : this.pinUser.get(site);
    return connection === undefined
      ? this.lutNet.get(site)
      : this.design?.connectionNets[connection];
  }

  /** The middle of the block that drives a net. */
  driverPoint(net: number): Point[] {
    const block = this.design?.blocks.at(this.design.netDrivers[net]);
    return block ? [this.geometry.middle(block.x, block.y)] : [];
  }

  /** Along its base path, or straight from block to block before it has one. */
  connectionPoints(connection: number): Point[] {
    const path = this.design?.paths.at(connection);
    return path?.length ? this.geometry.pathPoints(path) : this.connectionEnds(connection);
  }

  connectionEnds(connection: number): Point[] {
    const { design, geometry } = this;
    if (!design) return [];
    const ends = [design.netDrivers[design.connectionNets[connection]], design.sinks[connection]];
    return ends.map((block) => geometry.middle(design.blocks[block].x, design.blocks[block].y));
  }

  private addPath(path: readonly Site[], connection: number): void {
    const { geometry } = this;
    const points = geometry.pathPoints(path);
    path.forEach((site, step) => {
      const ends = [points[step], points[step + 1]] as const;
      if (!isWireSite(site)) {
        this.pinUser.set(site, connection);
        this.stubs[geometry.tile(xOf(site), yOf(site))].push({ connection, ends });
        return;
      }
      const wire = geometry.wireOf(site);
      const along = partOf(site) === Part.horizontal ? 0 : 1;
      this.wireUser[wire] = connection;
      this.usedFrom[wire] = Math.min(this.usedFrom[wire], ends[0][along], ends[1][along]);
      this.usedTo[wire] = Math.max(this.usedTo[wire], ends[0][along], ends[1][along]);
    });
  }
}
