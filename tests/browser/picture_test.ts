import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Picture } from '../../clients/web/src/stream/picture';
import { StreamError } from '../../clients/web/src/stream/reader';

const [KEYFRAME, PALETTE, SCROLL, ZSTD, UNDO] = [1, 2, 4, 8, 16];
const DIAGONAL = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02, 0x01];
const SOLID = Array(8).fill(0xff);

const skip = (count) => (count - 1) << 2;
const follow = (count) => ((count - 1) << 2) | 1;
const recall = (distance) => ((distance < 0 ? ~(distance << 1) : distance << 1) << 2) | 2;
/** Flips bits of the lowest plane, in all rows. */
const flip = (bits) => [(1 << 2) | 3, 0xff, ...bits];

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

const SMALL_BODY = [10, 3, ...palette(2), ...flip(DIAGONAL), ...flip(SOLID)];
const SMALL = [KEYFRAME | PALETTE, ...SMALL_BODY];
const SMALL_ROWS = ['1000000011', '0100000011', '0010000011'];

test('a keyframe gives the size and the pixels, and edge tiles are clipped', () => {
  assert.deepEqual(rows(decode(SMALL)), SMALL_ROWS);
  assert.deepEqual(rgba(decode(SMALL)).slice(0, 8), [1, 100, 200, 255, 0, 100, 200, 255]);
});

test('a keyframe clears what was there, and may change the size', () => {
  assert.deepEqual(rows(decode(SMALL, [KEYFRAME | PALETTE, 2, 2, ...palette(1)])), ['00', '00']);
});

const STRIP = [KEYFRAME | PALETTE, 32, 1, ...palette(2)];
const [NONE, ONE, ALL] = ['00000000', '10000000', '11111111'];

test('tiles are skipped, flipped, recalled and followed', () => {
  const first = [...STRIP, skip(1), ...flip(SOLID), skip(1), ...flip(DIAGONAL)];
  assert.deepEqual(rows(decode(first)), [NONE + ALL + NONE + ONE]);
  assert.deepEqual(rows(decode(first, [0, skip(3), ...flip(SOLID)])), [
    NONE + ALL + NONE + '01111111',
  ]);
  assert.deepEqual(rows(decode(first, [0, recall(-1), follow(2)])), [ALL + ONE + ONE + ONE]);
  assert.deepEqual(rows(decode(first, [0, recall(0), recall(-1), follow(2)])), [
    ONE + ALL + ONE + ALL,
  ]);
});

test('an undo takes the last tiles back, and so another undo too', () => {
  const blink = [0, ...flip(SOLID)];
  assert.deepEqual(rows(decode(SMALL, blink, [UNDO])), SMALL_ROWS);
  assert.deepEqual(rows(decode(SMALL, blink, [UNDO], [UNDO])), rows(decode(SMALL, blink)));
});

test('planes come lowest first, each with the rows that it names', () => {
  const flips = [(0b101 << 2) | 3, 0b11, 0x80, 0x40, 0b10, 0xff];
  assert.deepEqual(rows(decode([KEYFRAME | PALETTE, 2, 2, ...palette(6), ...flips])), ['10', '45']);
});

test('a new palette recolours pixels that stay', () => {
  const picture = decode(SMALL, [PALETTE, 2, 7, 7, 7, 9, 9, 9]);
  assert.equal(rows(picture)[0], '9777777799');
});

test('a scroll copies overlapping rows either way, before the tiles', () => {
  const [a, b, c] = SMALL_ROWS;
  assert.deepEqual(rows(decode(SMALL, [SCROLL, 1, 0, 2])), [b, c, c]);
  assert.deepEqual(rows(decode(SMALL, [SCROLL, 0, 1, 2])), [a, a, b]);
  assert.deepEqual(rows(decode(SMALL, [SCROLL, 1, 0, 2, skip(1), recall(-1)])), [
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
  const huge = [ZSTD, ...magic, 0xa0, 0, 0, 0, 0x40, 1, 0, 0];
  assert.throws(() => decode(SMALL, huge), { message: 'bad zstd frame' });
});

test('each broken rule is named', () => {
  const broken = {
    'unknown flags': [0x10, 0],
    'bad size': [KEYFRAME | PALETTE, 0x81, 0x08, 1, ...palette(1), 0],
    'bad palette': [PALETTE, 0, 0],
    'scroll outside the picture': [SCROLL, 0, 2, 2, 0],
    'tile outside the picture': [0, skip(1), follow(2)],
    'no such slot': [0, 0x82, 0x40],
    'no such plane': [0, 0x83, 0x08],
    'overlong varint': [0, ...Array(9).fill(0x80), 1],
    'bad zstd frame': [ZSTD, 1, 2, 3, 4, 5, 6],
  };
  for (const [message, bytes] of Object.entries(broken)) {
    assert.throws(() => decode(SMALL, bytes), { message });
  }
  assert.throws(() => decode([0, 0]), { message: 'no keyframe yet' });
});

test('a message cut inside a part or a step is refused', () => {
  for (let length = 0; length < SMALL.length; length++) {
    if ((SMALL.length - length) % flip(SOLID).length === 0) continue;
    assert.throws(() => decode(SMALL.slice(0, length)), StreamError);
  }
});
