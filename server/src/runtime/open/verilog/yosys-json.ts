/** What we read of the JSON that Yosys writes. */

/** A number stands for a wire. The others are constants: "0", "1", "x" and "z". */
export type YosysBit = number | string;

export interface YosysWire {
  readonly bits: readonly YosysBit[];
  readonly offset?: number;
  /** Its indices rise, as in `[0:7]`. */
  readonly upto?: number;
  readonly attributes?: Readonly<Record<string, string>>;
}

export interface YosysCell {
  readonly type: string;
  readonly parameters?: Readonly<Record<string, string>>;
  readonly attributes?: Readonly<Record<string, string>>;
  readonly port_directions?: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly YosysBit[]>>;
}

export interface YosysModule {
  readonly attributes?: Readonly<Record<string, string>>;
  readonly ports: Readonly<Record<string, YosysWire & { readonly direction: string }>>;
  readonly cells: Readonly<Record<string, YosysCell>>;
  readonly netnames: Readonly<Record<string, YosysWire>>;
}

export function modulesIn(json: string): [string, YosysModule][] {
  return Object.entries((JSON.parse(json) as { modules: Record<string, YosysModule> }).modules);
}

/** As in `sum[3]`. A wire of one bit keeps its name. */
export function bitName(name: string, { bits, offset = 0, upto }: YosysWire, at: number): string {
  return bits.length === 1 && offset === 0
    ? name
    : `${name}[${offset + (upto ? bits.length - 1 - at : at)}]`;
}
