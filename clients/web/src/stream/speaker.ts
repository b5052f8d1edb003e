// Plays sound with scheduled buffers, which need no AudioWorklet and so work on plain http.
import { signal } from '@preact/signals';
import { JitterBuffer } from './jitter_buffer';
import { renderSlope, type Sound } from './sound';

/** Below this a held level fades, as it does behind a real speaker's capacitor. */
const DC_CORNER_HZ = 20;

export class Speaker {
  /** The browser wants a click or a key before it lets the page be heard. */
  readonly blocked = signal(false);
  private readonly context = new AudioContext();
  /** Sums the slopes into the wave, with a leak that removes the DC offset. */
  private readonly integrator = this.context.createIIRFilter(
    [1],
    [1, (2 * Math.PI * DC_CORNER_HZ) / this.context.sampleRate - 1],
  );
  private readonly jitterBuffer = new JitterBuffer();
  private level?: number;

  constructor() {
    this.integrator.connect(this.context.destination);
    this.context.onstatechange = () => this.noteState();
    // Even a context that is allowed to start takes a moment.
    setTimeout(() => this.noteState(), 500);
  }

  /** Works only within a click or a key press. */
  unblock(): void {
    if (this.context.state !== 'running') void this.context.resume();
  }

  play(sound: Sound): void {
    const { context } = this;
    const place =
      context.state === 'running' && this.jitterBuffer.place(sound, context.currentTime);
    const before = this.level ?? sound.steps[0]?.level ?? 0;
    if (!place) return;
    this.level = sound.steps.at(-1)?.level;

    const { sampleRate } = context;
    const start = place.time * sampleRate;
    const slope = renderSlope(sound, before, start % 1, (sampleRate * place.stretch) / 1e6);
    const buffer = new AudioBuffer({ length: slope.length, sampleRate });
    buffer.copyToChannel(slope, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.integrator);
    source.start(Math.floor(start) / sampleRate);
  }

  close(): void {
    void this.context.close();
  }

  private noteState(): void {
    this.blocked.value = this.context.state !== 'running';
  }
}
