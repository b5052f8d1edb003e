import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Picture } from '../../clients/web/src/stream/picture';
import { StreamError } from '../../clients/web/src/stream/reader';

const [KEYFRAME, PALETTE, SCROLL, ZSTD] = [1, 2, 4, 8];
const DIAGONAL = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02, 0x01];
const SOLID = Array(8).fill(0xff);
const BLANK = Array(8).fill(0);

/** Colour n is red n, green 100, blue 200, so that the red of a pixel tells its index. */
const palette = (count) => [
  count,
  ...Array.from({ length: count }, (_, n) => [n, 100, 200]).flat(),
];

function decode(...messages) {
  const picture = new Picture();
  for (const message of messages) picture.update(Uint8Array.from(message));
  return picture;
}

function rgba(picture) {
  const bytes = new Uint8ClampedArray(picture.width * picture.height * 4);
  picture.paint(bytes);
  return [...bytes];
}

function rows(picture) {
  const indexes = rgba(picture).filter((_, at) => at % 4 === 0);
  return indexes.join('').match(RegExp(`.{${picture.width}}`, 'g'));
}

const SMALL_BODY = [10, 3, ...palette(2), 1, 0, 2, ...DIAGONAL, ...SOLID];
const SMALL = [KEYFRAME | PALETTE, ...SMALL_BODY];
const SMALL_ROWS = ['1000000011', '0100000011', '0010000011'];

test('a keyframe gives the size and the pixels, and edge tiles are clipped', () => {
  assert.deepEqual(rows(decode(SMALL)), SMALL_ROWS);
  assert.deepEqual(rgba(decode(SMALL)).slice(0, 8), [1, 100, 200, 255, 0, 100, 200, 255]);
});

test('a keyframe clears what was there, and may change the size', () => {
  assert.deepEqual(rows(decode(SMALL, [KEYFRAME | PALETTE, 2, 2, ...palette(1), 0])), ['00', '00']);
});

test('runs skip tiles, counted from the end of the last run', () => {
  const picture = decode([
    KEYFRAME | PALETTE,
    32,
    1,
    ...palette(2),
    2,
    1,
    1,
    1,
    1,
    ...SOLID,
    ...DIAGONAL,
  ]);
  assert.deepEqual(rows(picture), ['00000000111111110000000010000000']);
});

test('planes come lowest first, as many as the highest index has bits', () => {
  const tile = [...DIAGONAL, ...BLANK, ...SOLID];
  assert.deepEqual(rows(decode([KEYFRAME | PALETTE, 2, 2, ...palette(6), 1, 0, 1, ...tile])), [
    '54',
    '45',
  ]);
});

test('a new palette recolours pixels that stay', () => {
  const picture = decode(SMALL, [PALETTE, 2, 7, 7, 7, 9, 9, 9, 0]);
  assert.equal(rows(picture)[0], '9777777799');
});

test('a scroll copies overlapping rows either way, before the tiles', () => {
  const [a, b, c] = SMALL_ROWS;
  assert.deepEqual(rows(decode(SMALL, [SCROLL, 1, 0, 2, 0])), [b, c, c]);
  assert.deepEqual(rows(decode(SMALL, [SCROLL, 0, 1, 2, 0])), [a, a, b]);
  assert.deepEqual(rows(decode(SMALL, [SCROLL, 1, 0, 2, 1, 1, 1, ...DIAGONAL])), [
    '0100000010',
    '0010000001',
    '0010000000',
  ]);
});

test('the body may be a zstd frame', () => {
  const magic = [0x28, 0xb5, 0x2f, 0xfd];
  const lastRawBlock = [((SMALL_BODY.length << 3) | 1) & 0xff, SMALL_BODY.length >> 5, 0];
  const frame = [...magic, 0x20, SMALL_BODY.length, ...lastRawBlock, ...SMALL_BODY];
  assert.deepEqual(rows(decode([KEYFRAME | PALETTE | ZSTD, ...frame])), SMALL_ROWS);
});

test('each broken rule is named', () => {
  const broken = {
    'unknown flags': [0x10, 0],
    'bad size': [KEYFRAME | PALETTE, 0x81, 0x08, 1, ...palette(1), 0],
    'bad palette': [PALETTE, 0, 0],
    'scroll outside the picture': [SCROLL, 0, 2, 2, 0],
    'tile outside the picture': [0, 1, 2, 1, ...SOLID],
    'bytes left over': [0, 0, 0],
    'overlong varint': [0, ...Array(9).fill(0x80), 1],
    'bad zstd frame': [ZSTD, 1, 2, 3, 4, 5, 6],
  };
  for (const [message, bytes] of Object.entries(broken)) {
    assert.throws(() => decode(SMALL, bytes), { message });
  }
  assert.throws(() => decode([0, 0]), { message: 'no keyframe yet' });
});

test('a message cut anywhere is refused', () => {
  for (let length = 0; length < SMALL.length; length++) {
    assert.throws(() => decode(SMALL.slice(0, length)), StreamError);
  }
});
