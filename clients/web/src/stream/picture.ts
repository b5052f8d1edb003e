// Decodes Tick.picture; docs/reference/streams.md gives the format.
import { decompress } from 'fzstd';
import { Reader, StreamError, check } from './reader';

const KEYFRAME = 0x01;
const PALETTE = 0x02;
const SCROLL = 0x04;
const ZSTD = 0x08;
export const UNDO = 0x10;
const [SKIP, FOLLOW, RECALL] = [0, 1, 2];
const STEP_KINDS = 4;
const TILE = 8;
const TILE_PIXELS = TILE * TILE;
const PLANES = 8;
const SLOTS = 2048;
const MAX_BODY = 2 << 20;
const OPAQUE_BLACK = new Uint32Array(Uint8Array.of(0, 0, 0, 0xff).buffer)[0] ?? 0;
const MAX_SIDE = 1024;
const MAX_COLOURS = 256;

/** The size that a zstd frame states, or Infinity. */
function statedSize(frame: Uint8Array): number {
  const head = new Reader(frame);
  head.uint32();
  const descriptor = head.byte();
  const singleSegment = (descriptor >> 5) & 1;
  head.bytes(1 - singleSegment + ((1 << (descriptor & 3)) >> 1));
  const length = descriptor >> 6 ? 1 << (descriptor >> 6) : singleSegment;
  const size = head.bytes(length).reduceRight((value, byte) => value * 256 + byte, 0);
  return length ? size + (length === 2 ? 256 : 0) : Infinity;
}

function unpack(frame: Uint8Array): Uint8Array {
  try {
    const size = statedSize(frame);
    check(size <= MAX_BODY, 'too large');
    return decompress(frame, new Uint8Array(size));
  } catch {
    throw new StreamError('bad zstd frame');
  }
}

/** The tiles that came last, in a ring. */
class Memory {
  private readonly pixels = new Uint8Array(SLOTS * TILE_PIXELS);
  readonly followers = new Uint16Array(SLOTS);
  newest = SLOTS - 1;

  tile(slot: number): Uint8Array {
    return this.pixels.subarray(slot * TILE_PIXELS, (slot + 1) * TILE_PIXELS);
  }

  add(tile: Uint8Array): number {
    this.newest = (this.newest + 1) % SLOTS;
    this.tile(this.newest).set(tile);
    return (this.followers[this.newest] = this.newest);
  }
}

function readFlips(body: Reader, planes: number, tile: Uint8Array): Uint8Array {
  for (let plane = 0; plane < PLANES; plane++) {
    const rows = (planes >> plane) & 1 ? body.byte() : 0;
    for (let y = 0; rows >> y; y++) {
      const bits = (rows >> y) & 1 ? body.byte() : 0;
      for (let x = 0, at = y * TILE; x < TILE; x++, at++) {
        tile[at] = (tile[at] ?? 0) ^ (((bits >> (TILE - 1 - x)) & 1) << plane);
      }
    }
  }
  return tile;
}

export class Picture {
  /** Both are 0 until a keyframe has come. */
  width = 0;
  height = 0;
  /** Padded to whole tiles. */
  private pixels = new Uint8Array();
  private stride = 0;
  /** Red, green, blue and alpha in memory order, as a canvas wants them. */
  private readonly palette = new Uint32Array(MAX_COLOURS);
  private readonly memory = new Memory();
  /** What the last frame replaced, by the tile's number. */
  private replaced = new Map<number, Uint8Array>();

  /** Applies one tick. After a StreamError the picture is wrong until the next keyframe. */
  update(message: Uint8Array): void {
    const flags = new Reader(message).byte();
    check((flags & KEYFRAME) !== 0 || this.width > 0, 'no keyframe yet');
    const replaced = this.replaced;
    this.replaced = new Map();
    if (flags === UNDO && message.length === 1) {
      for (const [index, tile] of replaced) this.replace(index, tile);
      return;
    }
    check(flags < UNDO && (flags & (KEYFRAME | PALETTE)) !== KEYFRAME, 'unknown flags');
    const body = new Reader(flags & ZSTD ? unpack(message.subarray(1)) : message.subarray(1));
    if (flags & KEYFRAME) this.readSize(body);
    if (flags & PALETTE) this.readPalette(body);
    if (flags & SCROLL) this.readScroll(body);
    this.readSteps(body);
  }

  /** Fills `rgba`, which has four bytes for each pixel. */
  paint(rgba: Uint8ClampedArray): void {
    const { pixels, palette, width, height, stride } = this;
    const out = new Uint32Array(rgba.buffer, rgba.byteOffset, width * height);
    for (let y = 0, to = 0; y < height; y++) {
      for (let x = 0; x < width; x++) out[to++] = palette[pixels[y * stride + x] ?? 0] ?? 0;
    }
  }

  private readSize(body: Reader): void {
    const [width, height] = [body.varint(), body.varint()];
    check(Math.min(width, height) > 0 && Math.max(width, height) <= MAX_SIDE, 'bad size');
    this.width = width;
    this.height = height;
    this.stride = Math.ceil(width / TILE) * TILE;
    this.pixels = new Uint8Array(this.stride * Math.ceil(height / TILE) * TILE);
  }

  private readPalette(body: Reader): void {
    const count = body.varint();
    check(count >= 1 && count <= MAX_COLOURS, 'bad palette');
    const rgba = new Uint8Array(this.palette.fill(OPAQUE_BLACK).buffer);
    for (let i = 0; i < count; i++) rgba.set(body.bytes(3), i * 4);
  }

  private readScroll(body: Reader): void {
    const [from, to, count] = [body.varint(), body.varint(), body.varint()];
    check(Math.max(from, to) + count <= this.height, 'scroll outside the picture');
    this.pixels.copyWithin(to * this.stride, from * this.stride, (from + count) * this.stride);
  }

  private readSteps(body: Reader): void {
    const { memory } = this;
    const total = this.pixels.length / TILE_PIXELS;
    let [index, last] = [0, memory.newest];
    const place = (slot: number): void => {
      if (this.replaced.size > 0) memory.followers[last] = slot;
      this.replace(index++, memory.tile((last = slot)));
    };
    while (!body.done) {
      const code = body.varint();
      const [step, number] = [code % STEP_KINDS, Math.floor(code / STEP_KINDS)];
      check(index + (step < RECALL ? number : 0) < total, 'tile outside the picture');
      if (step === SKIP) {
        index += number + 1;
      } else if (step === FOLLOW) {
        for (let i = 0; i <= number; i++) place(memory.followers[last] ?? 0);
      } else if (step === RECALL) {
        check(number < SLOTS, 'no such slot');
        place((last + SLOTS + (number % 2 ? ~(number >> 1) : number >> 1)) % SLOTS);
      } else {
        check(number < 1 << PLANES, 'no such plane');
        place(memory.add(readFlips(body, number, this.copyOfTile(index))));
      }
    }
  }

  /** Where a tile's pixels are, one after another. */
  private forEachPixel(index: number, visit: (at: number, inTile: number) => void): void {
    const columns = this.stride / TILE;
    let at = (Math.floor(index / columns) * this.stride + (index % columns)) * TILE;
    for (let i = 0; i < TILE_PIXELS; at += this.stride) {
      for (let x = 0; x < TILE; x++) visit(at + x, i++);
    }
  }

  private copyOfTile(index: number): Uint8Array {
    const tile = new Uint8Array(TILE_PIXELS);
    this.forEachPixel(index, (at, i) => (tile[i] = this.pixels[at] ?? 0));
    return tile;
  }

  private replace(index: number, tile: Uint8Array): void {
    this.replaced.set(index, this.copyOfTile(index));
    this.forEachPixel(index, (at, i) => (this.pixels[at] = tile[i] ?? 0));
  }
}
