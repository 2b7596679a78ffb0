/** A smallest set of layouts that serves every chip of a batch which any layout serves. */

/** After so many, the best cover so far stands. The first one found is the greedy one. */
const SEARCH_STEPS = 20_000;

/** `suitable` has, for each chip, the numbers of the layouts that serve it. */
export function fewestLayouts(suitable: readonly (readonly number[])[]): number[] {
  let best: number[] | undefined;
  let steps = 0;
  const extend = (chosen: number[], left: readonly (readonly number[])[]): void => {
    if (best && (chosen.length >= best.length || steps++ > SEARCH_STEPS)) return;
    if (left.length === 0) return void (best = chosen);
    const hardest = left.reduce((a, b) => (b.length < a.length ? b : a));
    const choices = hardest
      .map((layout) => ({ layout, rest: left.filter((layouts) => !layouts.includes(layout)) }))
      .sort((a, b) => a.rest.length - b.rest.length);
    for (const { layout, rest } of choices) extend([...chosen, layout], rest);
  };
  extend(
    [],
    suitable.filter(({ length }) => length > 0),
  );
  return (best ?? []).sort((a, b) => a - b);
}
