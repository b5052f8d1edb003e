// Decodes Tick.picture; docs/protocol.md gives the format.
import { decompress } from 'fzstd';
import { Reader, StreamError, demand } from './reader';

const KEYFRAME = 0x01;
const PALETTE = 0x02;
const SCROLL = 0x04;
const ZSTD = 0x08;
const TILE = 8;
const MAX_SIDE = 1024;
const MAX_COLOURS = 256;

function unpack(frame: Uint8Array): Uint8Array {
  try {
    return decompress(frame);
  } catch {
    throw new StreamError('bad zstd frame');
  }
}

export class Picture {
  /** Both are 0 until a keyframe has come. */
  width = 0;
  height = 0;
  private pixels = new Uint8Array();
  /** Red, green, blue and alpha in memory order, as a canvas wants them. */
  private readonly palette = new Uint32Array(MAX_COLOURS);
  private planes = 1;

  /** Applies one tick. After a StreamError the picture is wrong until the next keyframe. */
  update(message: Uint8Array): void {
    const flags = new Reader(message).byte();
    demand((flags & ~(KEYFRAME | PALETTE | SCROLL | ZSTD)) === 0, 'unknown flags');
    const body = new Reader(flags & ZSTD ? unpack(message.subarray(1)) : message.subarray(1));
    if (flags & KEYFRAME) this.readSize(body);
    demand(this.width > 0, 'no keyframe yet');
    if (flags & (KEYFRAME | PALETTE)) this.readPalette(body);
    if (flags & SCROLL) this.readScroll(body);
    this.readTiles(body);
    demand(body.done, 'bytes left over');
  }

  /** Fills `rgba`, which has four bytes for each pixel. */
  paint(rgba: Uint8ClampedArray): void {
    const { pixels, palette } = this;
    const out = new Uint32Array(rgba.buffer, rgba.byteOffset, pixels.length);
    for (let i = 0; i < pixels.length; i++) out[i] = palette[pixels[i] ?? 0] ?? 0;
  }

  private readSize(body: Reader): void {
    const [width, height] = [body.varint(), body.varint()];
    demand(Math.min(width, height) > 0 && Math.max(width, height) <= MAX_SIDE, 'bad size');
    this.width = width;
    this.height = height;
    this.pixels = new Uint8Array(width * height);
  }

  private readPalette(body: Reader): void {
    const count = body.varint();
    demand(count >= 1 && count <= MAX_COLOURS, 'bad palette');
    const rgba = new Uint8Array(this.palette.buffer).fill(0xff);
    for (let i = 0; i < count; i++) rgba.set(body.bytes(3), i * 4);
    this.planes = Math.max(1, 32 - Math.clz32(count - 1));
  }

  private readScroll(body: Reader): void {
    const [from, to, count] = [body.varint(), body.varint(), body.varint()];
    demand(Math.max(from, to) + count <= this.height, 'scroll outside the picture');
    this.pixels.copyWithin(to * this.width, from * this.width, (from + count) * this.width);
  }

  private readTiles(body: Reader): void {
    const columns = Math.ceil(this.width / TILE);
    const total = columns * Math.ceil(this.height / TILE);
    const replaced: number[] = [];
    for (let runs = body.varint(), tile = 0; runs > 0; runs--) {
      tile += body.varint();
      const end = tile + body.varint();
      demand(end <= total, 'tile outside the picture');
      while (tile < end) replaced.push(tile++);
    }
    for (const tile of replaced) {
      const bits = body.bytes(this.planes * TILE);
      this.drawTile((tile % columns) * TILE, Math.floor(tile / columns) * TILE, bits);
    }
  }

  private drawTile(left: number, top: number, bits: Uint8Array): void {
    const width = Math.min(TILE, this.width - left);
    const height = Math.min(TILE, this.height - top);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        let index = 0;
        for (let plane = 0; plane < this.planes; plane++) {
          index |= (((bits[plane * TILE + y] ?? 0) >> (TILE - 1 - x)) & 1) << plane;
        }
        this.pixels[(top + y) * this.width + left + x] = index;
      }
    }
  }
}
