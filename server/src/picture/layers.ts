/** What can be turned off in a picture of the die. */
export const LAYERS = {
  channels: "Channels",
  overlay: "Colouring",
  routes: "Routes",
  connections: "Straight connections",
} as const;
export type LayerName = keyof typeof LAYERS;
export type Layers = Readonly<Record<LayerName, boolean>>;

/** Unless they are asked for, straight connections only stand in for routes that are still to come. */
export function layersOf(chosen: Partial<Layers> | undefined, isRouted: boolean): Layers {
  return { channels: true, overlay: true, routes: true, connections: !isRouted, ...chosen };
}
