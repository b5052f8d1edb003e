import assert from 'node:assert/strict';
import { test } from 'node:test';
import { JitterBuffer } from '../../clients/web/src/stream/jitter_buffer';
import { decodeSound, renderSlope } from '../../clients/web/src/stream/sound';

const RATE = 48_000;
const TICK = 20_000;
const decode = (...bytes) => decodeSound(Uint8Array.from(bytes));

test('even changes swap two levels, and odd ones bring a third', () => {
  assert.deepEqual(decode(1, 0, 0, 0x80, 0xe8, 0x07, 0, 160, 20, 0x90, 0x03, 11, 50, 2), {
    start: 0x80000001,
    duration: 1000,
    steps: [
      { at: 0, level: 0 },
      { at: 10, level: 160 },
      { at: 210, level: 0 },
      { at: 215, level: 50 },
      { at: 216, level: 0 },
    ],
  });
});

test('each broken rule is named', () => {
  assert.throws(() => decode(0, 0, 0, 0, 0, 0, 0), { message: 'bad duration' });
  assert.throws(() => decode(0, 0, 0, 0, 5, 0, 0, 12), { message: 'change past the duration' });
  assert.throws(() => decode(0, 0, 0, 0, 5, 0, 0, 3), { message: 'cut short' });
  assert.throws(() => decode(0, 0, 0), { message: 'cut short' });
});

/** One second of a square wave, rendered tick by tick as the speaker does, and summed. */
function squareWave(halfPeriod, tick) {
  const levelAt = (time) => (Math.floor(time / halfPeriod) % 2) * 160;
  const wave = new Float64Array(RATE + 100);
  let before = 0;
  for (let start = 0; start < 1e6; start += tick) {
    const duration = Math.min(tick, 1e6 - start);
    const steps = [{ at: 0, level: levelAt(start) }];
    for (let at = halfPeriod - (start % halfPeriod); at < duration; at += halfPeriod) {
      steps.push({ at, level: levelAt(start + at) });
    }
    const first = (start * RATE) / 1e6;
    renderSlope({ start, duration, steps }, before, first % 1, RATE / 1e6).forEach((slope, at) => {
      wave[Math.floor(first) + at] += slope;
    });
    before = steps.at(-1).level;
  }
  for (let at = 1; at < wave.length; at++) wave[at] += wave[at - 1];
  return wave.subarray(0, RATE);
}

function amplitude(wave, hertz) {
  let [sine, cosine] = [0, 0];
  wave.forEach((sample, at) => {
    const hann = 1 - Math.cos((2 * Math.PI * at) / wave.length);
    sine += hann * sample * Math.sin((2 * Math.PI * hertz * at) / RATE);
    cosine += hann * sample * Math.cos((2 * Math.PI * hertz * at) / RATE);
  });
  return (2 * Math.hypot(sine, cosine)) / wave.length;
}

test('a square wave keeps its harmonics, and those too high to play do not fold back', () => {
  const wave = squareWave(100, TICK);
  const fundamental = amplitude(wave, 5000);
  assert.ok(fundamental > 0.2 && Math.max(...wave) < 1);
  assert.ok(Math.abs(amplitude(wave, 15_000) / fundamental - 1 / 3) < 0.02);
  for (const harmonic of [25_000, 35_000, 45_000]) {
    assert.ok(amplitude(wave, RATE - harmonic) < fundamental / 1000, `${harmonic} Hz is heard`);
  }
});

test('the wave is the same however it is cut into ticks', () => {
  const [whole, cut] = [squareWave(1136, 1e6), squareWave(1136, 16_687)];
  assert.ok(whole.every((sample, at) => Math.abs(sample - cut[at]) < 0.002));
});

/** Plays an unbroken tone whose tick `n` arrives at `arrival(n)`. The stream's clock wraps in it. */
function play(ticks, arrival) {
  const jitterBuffer = new JitterBuffer();
  const breaks = [];
  let [end, lead, now] = [undefined, 0, 0];
  for (let n = 0; n < ticks; n++) {
    now = Math.max(now, arrival(n));
    const place = jitterBuffer.place({ start: ((n - 100) * TICK) >>> 0, duration: TICK }, now);
    if (!place || Math.abs(place.time - (end ?? place.time)) > 1e-9) breaks.push(n);
    if (!place) continue;
    assert.ok(place.time > now);
    end = place.time + (place.stretch * TICK) / 1e6;
    lead = place.time - now;
  }
  return { breaks, lead };
}

test('clocks that differ by 0.2 % cause no break and no growing delay in ten minutes', () => {
  for (const period of [0.02004, 0.01996]) {
    const { breaks, lead } = play(30_000, (n) => n * period);
    assert.deepEqual(breaks, []);
    assert.ok(lead < 0.08, `the delay is ${lead} s`);
  }
});

test('the buffer grows on a jerky network, and shrinks when that is over', () => {
  const arrival = (n) => n * 0.02 + (n < 500 && n % 25 === 24 ? 0.1 : 0);
  assert.ok(play(500, arrival).breaks.length <= 2);
  assert.ok(play(5000, arrival).lead < 0.06);
});

test('the backlog after a stall is dropped', () => {
  const { breaks, lead } = play(160, (n) => (n < 50 ? n * 0.02 : Math.max(3, n * 0.02)));
  assert.ok(breaks.length > 50 && lead < 0.25);
});

test('a short rest keeps its length, and neither a long one nor a pause grows the buffer', () => {
  const jitterBuffer = new JitterBuffer();
  const place = (start, now) => jitterBuffer.place({ start, duration: TICK }, now).time;
  const first = place(0, 0);
  assert.ok(Math.abs(place(3 * TICK, 0.07) - first - 0.06) < 1e-3);
  assert.ok(Math.abs(place(5e6, 5.3) - 5.3 - first) < 1e-3);
  assert.ok(Math.abs(place(5e6 + TICK, 60) - 60 - first) < 1e-3);
});
