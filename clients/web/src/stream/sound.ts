// Decodes Tick.sound (docs/reference/streams.md gives the format) and turns it into samples.
import { Reader, check } from './reader';

const MAX_DURATION = 1_000_000;

/** Times are in microseconds. */
export interface Sound {
  /** On the stream's clock, which wraps around at 32 bits. */
  start: number;
  duration: number;
  /** The first is at 0 and gives the level at the start. */
  steps: { at: number; level: number }[];
}

export function decodeSound(message: Uint8Array): Sound {
  const reader = new Reader(message);
  const start = reader.uint32();
  const duration = reader.varint();
  check(duration >= 1 && duration <= MAX_DURATION, 'bad duration');
  let [at, level, other] = [0, reader.byte(), reader.byte()];
  const steps = [{ at, level }];
  while (!reader.done) {
    const code = reader.varint();
    at += Math.floor(code / 2);
    check(at <= duration, 'change past the duration');
    [level, other] = [code % 2 ? reader.byte() : other, level];
    steps.push({ at, level });
  }
  return { start, duration, steps };
}

const TAPS = 24;
const PHASES = 128;
/** Of the sample rate. The window's skirt then ends at about half of it. */
const CUTOFF = 0.39;
/** A jump over all levels stays clear of clipping, overshoot included. */
const AMPLITUDE_PER_LEVEL = 0.6 / 255;

/** A low-pass filter's response to an impulse, `x` samples from its middle: a Blackman sinc. */
function lowPass(x: number): number {
  const turn = (2 * Math.PI * x) / (TAPS - 1);
  const angle = 2 * Math.PI * CUTOFF * x;
  return ((0.42 + 0.5 * Math.cos(turn) + 0.08 * Math.cos(2 * turn)) * Math.sin(angle)) / angle;
}

/** How much a filtered step of 1 rises in each sample, if it comes `phase` parts of one late. */
function riseOfStep(phase: number): Float64Array {
  const rises = new Float64Array(TAPS);
  for (let part = 0; part < (TAPS - 1) * PHASES; part++) {
    const tap = Math.floor((part + phase) / PHASES);
    rises[tap] = (rises[tap] ?? 0) + lowPass((part + 0.5) / PHASES - (TAPS - 1) / 2);
  }
  const height = rises.reduce((a, b) => a + b);
  return rises.map((rise) => rise / height);
}

/** By phase, each made when it is first needed. */
const risesOfSteps: (Float64Array | undefined)[] = Array<undefined>(PHASES);

/**
 * The band-limited *slope* of a sound: an impulse for each step. Summed over time it is the wave.
 * The slopes of neighbouring ticks may overlap and simply add up, and where a tick is missing the
 * level just holds, so that neither joins nor gaps click.
 *
 * `before` is the level that the last tick ended on; `offset` is the sample, with its fraction, at
 * which this one starts.
 */
export function renderSlope(
  sound: Sound,
  before: number,
  offset: number,
  samplesPerMicrosecond: number,
): Float32Array<ArrayBuffer> {
  const slope = new Float32Array(Math.ceil(offset + sound.duration * samplesPerMicrosecond) + TAPS);
  for (const { at, level } of sound.steps) {
    const position = offset + at * samplesPerMicrosecond;
    const first = Math.floor(position);
    const height = (level - before) * AMPLITUDE_PER_LEVEL;
    const phase = Math.floor((position - first) * PHASES);
    (risesOfSteps[phase] ??= riseOfStep(phase)).forEach((weight, tap) => {
      slope[first + tap] = (slope[first + tap] ?? 0) + weight * height;
    });
    before = level;
  }
  return slope;
}
