// Decides when each tick of sound is played: as soon as the network's jitter allows.
import type { Sound } from './sound';

// All in seconds.
const LEAST_BUFFER = 0.05;
const MOST_BUFFER = 0.3;
/** The buffer grows by this each time it runs dry, and shrinks by this for each second played. */
const GROWTH = 0.03;
const SHRINKAGE = 0.002;
/** Sound that is handed over later than this before its time may lose its beginning. */
const MARGIN = 0.01;
/** After a silence this long, nobody hears that the next sound is a little early or late. */
const REST = 0.1;
/** A longer wait means that the session stood still, and says nothing about the network. */
const STANDSTILL = 1;
/** A backlog of more than this is dropped, since playing faster would take too long. */
const BACKLOG = 0.15;
/** The average lead follows the measured one with this time constant. */
const SMOOTHING = 1;

/** Clock drift is made up by playing up to 0.5 % fast or slow: less than a tenth of a semitone. */
const MOST_SKEW = 0.005;
const SKEW_PER_SECOND_OFF = 0.1;

export interface Placement {
  /** On the clock that `now` was read from. */
  time: number;
  /** Seconds to play for each second of the stream. */
  stretch: number;
}

export class JitterBuffer {
  /** How far ahead of the speaker it tries to stay. */
  buffer = LEAST_BUFFER;
  private lead = LEAST_BUFFER;
  /** Where the last tick ended, on the speaker's clock and on the stream's. */
  private end = -Infinity;
  private streamEnd = 0;

  /** Returns nothing for a tick that should be left out. */
  place({ start, duration }: Sound, now: number): Placement | undefined {
    const seconds = duration / 1e6;
    const silence = ((start - this.streamEnd) >>> 0) / 1e6;
    this.streamEnd = start + duration;

    let time = this.end + silence;
    const late = time < now + MARGIN;
    if (late && silence < REST && now - time < STANDSTILL) {
      this.buffer = Math.min(MOST_BUFFER, this.buffer + GROWTH);
    }
    if (late || silence >= REST) {
      time = Math.max(this.end, now + this.buffer);
      this.lead = this.buffer;
    }
    if (time - now > this.buffer + BACKLOG) return undefined;

    this.buffer = Math.max(LEAST_BUFFER, this.buffer - SHRINKAGE * seconds);
    this.lead += (time - now - this.lead) * Math.min(1, seconds / SMOOTHING);
    const skew = (this.buffer - this.lead) * SKEW_PER_SECOND_OFF;
    const stretch = 1 + Math.max(-MOST_SKEW, Math.min(MOST_SKEW, skew));
    this.end = time + seconds * stretch;
    return { time, stretch };
  }
}
