import type { Random } from "../server/src/base/random";

/** Makes one input of one LUT read another net, without closing a loop. */
export function rewire(blif: string, random: Random): string {
  const lines = blif.split("\n");
  const netsOn = (line: string): string[] => line.trim().split(/\s+/).slice(1);
  const heads = [...lines.keys()].filter((at) => lines[at].startsWith(".names "));
  const reads = new Map(
    heads.map((at) => netsOn(lines[at])).map((nets) => [nets[nets.length - 1], nets.slice(0, -1)]),
  );
  const candidates = heads.filter(
    (at) => netsOn(lines[at]).length > 2 && !lines[at].includes("\\"),
  );
  const at = candidates[random.below(candidates.length)];
  const own = netsOn(lines[at]);
  const seen = new Set<string>();
  const dependsOnIt = (net: string): boolean =>
    net === own[own.length - 1] ||
    (!seen.has(net) && seen.add(net) && (reads.get(net) ?? []).some(dependsOnIt));

  const nets = [...new Set([...reads.values()].flat())].filter((net) => net !== "\\");
  let other: string;
  do {
    other = nets[random.below(nets.length)];
    seen.clear();
  } while (own.includes(other) || dependsOnIt(other));
  return lines
    .with(at, [".names", ...own.with(random.below(own.length - 1), other)].join(" "))
    .join("\n");
}

/** Types a stray letter somewhere. */
export function mistype(text: string, random: Random): string {
  const at = random.below(text.length);
  return `${text.slice(0, at)}q${text.slice(at)}`;
}
