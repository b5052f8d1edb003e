// Joins the parts in which a large message comes.
import type { Part } from './mashzal_pb';

export class Parts {
  private whole = new Uint8Array();
  private received = 0;

  /** Of the message under way, in bytes. */
  get progress(): { done: number; total: number } | undefined {
    return this.received ? { done: this.received, total: this.whole.length } : undefined;
  }

  /** Gives the message once it is whole. */
  add({ totalBytes, data }: Part): Uint8Array | undefined {
    if (!this.received) this.whole = new Uint8Array(totalBytes);
    const { whole } = this;
    whole.set(data, this.received);
    this.received += data.length;
    if (this.received < whole.length) return undefined;
    this.received = 0;
    this.whole = new Uint8Array();
    return whole;
  }
}
