// Fuzzes the page's decoders with seeded mutations. They may refuse a message with StreamError, and
// may fail in no other way.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Picture } from '../../clients/web/src/stream/picture';
import { StreamError } from '../../clients/web/src/stream/reader';
import { decodeSound, renderSlope } from '../../clients/web/src/stream/sound';

const ROUNDS = Number(process.env.MASHZAL_FUZZ_ROUNDS ?? 4_000);
const EDGES = [0, 1, 0x7f, 0x80, 0xff];

const fromHex = (...parts: string[]): number[] => [...Buffer.from(parts.join(''), 'hex')];

const KEYFRAME = fromHex('032202030000', '00ff0000010203', '000f01800240');
const COMPRESSED_KEYFRAME = fromHex(
  '0b',
  '28b52ffd20afbd04007408401004000000ff09090907ff0007ff25262728292a2b2c07ff4a4c4e5052545658',
  '07ff6f07ff9495969798999a9b07ffb9bbbdbfc1c3c5c707ffde07ff030405060708090a07ff282a2c2e3032',
  '343607ff4d07ff727374757677787907ff97999b9d9fa1a3a507ffbc07ffe1e2e3e4e5e6e7e807ff06080a0c',
  '0e10121407ff2b2b2b2b2b2b2b2b0620501f732bb7723b37b268b711',
);
/** A change, recalled tiles, a scroll, an undo and a palette. */
const CHANGES = ['000701800009', '000204', '04000101', '10', '0202070707090909'].map((hex) =>
  fromHex(hex),
);
const SOUND = fromHex('00000000904e0009141507');

let seed = 1;

function below(bound: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * bound);
}

function pick<T>(all: T[]): T {
  return all[below(all.length)] as T;
}

function mutate(message: number[]): Uint8Array {
  const bytes = [...message];
  for (let edits = below(4); edits > 0; edits--) {
    const at = below(bytes.length + 1);
    pick([
      () => bytes.splice(at, 1, below(256)),
      () => bytes.splice(at, 1, pick(EDGES)),
      () => bytes.splice(at, 1, (bytes[at] ?? 0) ^ (1 << below(8))),
      () => bytes.splice(at, 0, ...pick(CHANGES).slice(1)),
      () => bytes.splice(at, below(8)),
    ])();
  }
  return Uint8Array.from(bytes);
}

/** Whether the message was decoded. */
function attempt(message: Uint8Array, decode: (message: Uint8Array) => void): boolean {
  try {
    decode(message);
    return true;
  } catch (error) {
    const hex = Buffer.from(message).toString('hex');
    assert.ok(error instanceof StreamError, `${hex}: ${String(error)}`);
    return false;
  }
}

function assertMixed(decoded: number, total: number): void {
  assert.ok(decoded > total / 10 && decoded < total, `${decoded} of ${total} were decoded`);
}

test('a picture takes or refuses any message, and a keyframe then mends it', () => {
  const picture = new Picture();
  const show = (message: Uint8Array) => {
    picture.update(message);
    picture.paint(new Uint8ClampedArray(picture.width * picture.height * 4));
  };
  let decoded = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const keyframe = pick([KEYFRAME, COMPRESSED_KEYFRAME]);
    show(Uint8Array.from(keyframe));
    for (const message of [pick([keyframe, ...CHANGES]), pick(CHANGES)]) {
      decoded += Number(attempt(mutate(message), show));
    }
  }
  assertMixed(decoded, 2 * ROUNDS);
});

test('a sound is refused, or gives finite samples', () => {
  const play = (message: Uint8Array) =>
    assert.ok(renderSlope(decodeSound(message), 0, 0.5, 0.008).every(Number.isFinite));
  let decoded = 0;
  for (let round = 0; round < ROUNDS; round++) decoded += Number(attempt(mutate(SOUND), play));
  assertMixed(decoded, ROUNDS);
});
