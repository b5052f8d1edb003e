/** A Tick's picture or sound breaks the rules of docs/reference/streams.md. */
export class StreamError extends Error {}

export function check(condition: boolean, problem: string): asserts condition {
  if (!condition) throw new StreamError(problem);
}

/** Reads bytes and varints from the front, and throws StreamError at the end. */
export class Reader {
  private at = 0;

  constructor(private readonly data: Uint8Array) {}

  get done(): boolean {
    return this.at === this.data.length;
  }

  byte(): number {
    const value = this.data[this.at++];
    check(value !== undefined, 'cut short');
    return value;
  }

  bytes(count: number): Uint8Array {
    check(this.at + count <= this.data.length, 'cut short');
    return this.data.subarray(this.at, (this.at += count));
  }

  uint32(): number {
    return this.bytes(4).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  varint(): number {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      check(weight < 2 ** 32, 'overlong varint');
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }
}
