import type { IntList } from "../../base/arrays";
import type { Span } from "../../base/source";
import type { Token } from "../text/lines";
import type { Names } from "./syntax";

/**
 * A `.names` that keeps only where its inputs are. They would be most of the objects of a netlist, and
 * collecting those of the last keystroke would take longer than checking this one.
 */
export class StoredNames implements Names {
  rows: string[] = [];
  value: 0 | 1 = 1;
  name?: string;
  readonly output: Token;
  private readonly first: number;
  private readonly last: number;

  /** `bounds` is shared by the file, and takes the start and the end of each input. */
  constructor(
    private readonly text: string,
    private readonly bounds: IntList,
    nets: readonly Token[],
    public span: Span,
  ) {
    this.first = bounds.length;
    for (let at = 0; at < nets.length - 1; at++) {
      bounds.push(nets[at].start);
      bounds.push(nets[at].end);
    }
    this.last = bounds.length;
    this.output = nets[nets.length - 1];
  }

  get width(): number {
    return (this.last - this.first) / 2;
  }

  get inputs(): Token[] {
    const { items } = this.bounds;
    const inputs = new Array<Token>(this.width);
    for (let input = 0, at = this.first; at < this.last; input++, at += 2) {
      const start = items[at];
      const end = items[at + 1];
      inputs[input] = { text: this.text.slice(start, end), start, end };
    }
    return inputs;
  }
}
