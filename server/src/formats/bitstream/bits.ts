/** Reads and writes numbers that take just the bits that their range needs, low bit first. */

/** The bits that tell `count` choices apart. */
function widthOf(count: number): number {
  return count <= 1 ? 0 : 32 - Math.clz32(count - 1);
}

export class BitWriter {
  private bytes = new Uint8Array(1024);
  private position = 0;

  /** One of `count` choices, below 2²⁴. */
  choice(value: number, count: number): void {
    const at = this.position >>> 3;
    if (at + 4 > this.bytes.length) {
      const larger = new Uint8Array(2 * this.bytes.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const shifted = value << (this.position & 7);
    this.bytes[at] |= shifted;
    this.bytes[at + 1] = shifted >>> 8;
    this.bytes[at + 2] = shifted >>> 16;
    this.bytes[at + 3] = shifted >>> 24;
    this.position += widthOf(count);
  }

  /** Skips to the next whole byte, and returns how many there are so far. */
  align(): number {
    const length = Math.ceil(this.position / 8);
    this.position = 8 * length;
    return length;
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, this.align());
  }
}

/** The data holds something that no writer would have put there. */
export class BitError extends Error {}

export class BitReader {
  private position = 0;

  constructor(private readonly bytes: Uint8Array) {}

  choice(count: number): number {
    const { bytes } = this;
    const width = widthOf(count);
    const at = this.position >>> 3;
    const word = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    const value = (word >>> (this.position & 7)) & ((1 << width) - 1);
    this.position += width;
    if (value >= count || this.position > 8 * bytes.length) throw new BitError();
    return value;
  }
}
