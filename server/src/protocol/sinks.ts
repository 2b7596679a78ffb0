/** Where a connection ends. The name of its block will not do: that is only the block's first cell. */
export interface SinkPlace {
  readonly tile: string;
  /** The cells that read the net there, each by the net that it drives, or `out:` and a port. */
  readonly readers: readonly string[];
}

const READERS_NAMED = 3;

/** As in "n65, n70 at x2y3". A report that has no place is left with the name of its block. */
export function sinkText(
  { sink = "", tile, readers = [] }: Partial<SinkPlace> & { readonly sink?: string },
  mark: (name: string) => string = (name) => name,
): string {
  if (tile === undefined) return mark(sink);
  if (readers.length === 0) return mark(tile);
  const more = readers.length - READERS_NAMED;
  const named = readers.slice(0, READERS_NAMED).map(mark).join(", ");
  return `${named}${more > 0 ? ` and ${more} more` : ""} at ${mark(tile)}`;
}
