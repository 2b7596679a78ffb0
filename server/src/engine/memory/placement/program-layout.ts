/** Where a program's code lies once its functions are linked in some order. */
import { groupBy } from "../../../base/group";
import type { LinkOrder } from "../../../formats/memory/link-script";
import type { ProgramSymbols } from "../../../formats/memory/symbols";

/** Code that moves as one, if at all. */
export interface CodePiece {
  readonly address: number;
  readonly size: number;
}

/** A link script cannot part functions of one name, such as static ones from different files. */
interface LinkItem {
  readonly names: readonly string[];
  readonly pieces: readonly number[];
}

/** Numbers of items. */
export type FunctionOrder = readonly number[];

const USUAL_ALIGNMENT = 16;
const LAST_LABEL_BYTES = 4096;

function alignedUp(address: number, align: number): number {
  return Math.ceil(address / align) * align;
}

/** The largest alignment, up to the usual one, that every function has now. */
export function evidentAlignment({ functions }: ProgramSymbols): number {
  const lowBits = functions.reduce((bits, { address }) => bits | address, USUAL_ALIGNMENT);
  return lowBits & -lowBits;
}

export class ProgramLayout {
  /** First the functions, then the code without a size. Whatever lies outside them stays put. */
  readonly pieces: readonly CodePiece[];
  readonly items: readonly LinkItem[];
  private readonly start: number;

  constructor(
    private readonly symbols: ProgramSymbols,
    readonly align: number,
  ) {
    const { functions, labels, span } = symbols;
    const numbered = functions.map(({ names }, piece) => ({ names, piece }));
    this.items = [...groupBy(numbered, ({ names }) => names[0]).values()].map((namesakes) => ({
      names: [...new Set(namesakes.flatMap(({ names }) => names))],
      pieces: namesakes.map(({ piece }) => piece),
    }));
    this.pieces = [...functions, ...(span ? [] : this.unsizedCode())];
    const first = Math.min(functions[0].address, labels.at(0) ?? Infinity);
    this.start = alignedUp(span?.start ?? first, align);
  }

  /** Whether any order fits between the marks of an earlier script, so that no other code moves. */
  get fitsSpan(): boolean {
    const { functions, span } = this.symbols;
    const room = functions.reduce((total, { size }) => total + alignedUp(size, this.align), 0);
    return !span || this.start + room <= span.end;
  }

  /** A power of two that divides a piece's address, as linked and in every order. */
  leastAlignment(piece: number): number {
    const lowBits = (this.symbols.functions[piece]?.address ?? 1) | this.align;
    return lowBits & -lowBits;
  }

  linkedAddresses(): Float64Array {
    return Float64Array.from(this.pieces, ({ address }) => address);
  }

  /** Of each piece. Code without a size has no section of its own, and so follows the ordered ones. */
  addresses(order: FunctionOrder): Float64Array {
    const { pieces, align } = this;
    const addresses = new Float64Array(pieces.length);
    let next = this.start;
    for (const item of order) {
      for (const piece of this.items[item].pieces)
        next = (addresses[piece] = alignedUp(next, align)) + pieces[piece].size;
    }
    next = this.padded(next);
    for (let piece = this.symbols.functions.length; piece < pieces.length; piece++)
      next = (addresses[piece] = next) + pieces[piece].size;
    return addresses;
  }

  linkOrder(order: FunctionOrder): LinkOrder {
    const addresses = this.addresses(order);
    const items = order.map((item) => {
      const { names, pieces } = this.items[item];
      const last = pieces[pieces.length - 1];
      return { names, end: addresses[last] + this.pieces[last].size - this.start };
    });
    const end = this.padded(this.start + items[items.length - 1].end);
    return { items, align: this.align, size: end - this.start };
  }

  private padded(end: number): number {
    return this.symbols.span?.end ?? alignedUp(end, Math.max(this.align, USUAL_ALIGNMENT));
  }

  /** From each label that is in no function, up to the next function. */
  private unsizedCode(): CodePiece[] {
    const { functions, labels } = this.symbols;
    const pieces: CodePiece[] = [];
    let next = 0;
    for (const address of labels) {
      while (next < functions.length && functions[next].address <= address) next++;
      const before = [functions[next - 1], pieces.at(-1)];
      if (before.some((piece) => piece && address < piece.address + piece.size)) continue;
      const end = functions[next]?.address ?? address + LAST_LABEL_BYTES;
      pieces.push({ address, size: end - address });
    }
    return pieces;
  }
}
