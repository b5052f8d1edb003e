// What one session's ticks add up to.
import { signal } from '@preact/signals';
import type { Tick } from '../net/mashzal_pb';
import { Picture } from './picture';
import { decodeSound, type Sound } from './sound';

export class StreamDecoder {
  readonly picture = new Picture();
  /** Counts the picture's changes. */
  readonly frame = signal(0);
  /** A bit for each lit lamp. */
  readonly lamps = signal(0);
  onSound?: (sound: Sound) => void;

  /** Throws StreamError. */
  decode({ picture, sound, lampChange }: Tick): void {
    if (sound.length > 0) this.onSound?.(decodeSound(sound));
    if (lampChange.case) this.lamps.value = lampChange.value;
    if (picture.length > 0) {
      this.picture.update(picture);
      this.frame.value++;
    }
  }
}
