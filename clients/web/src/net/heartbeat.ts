// Tells the server that the page is there, and notices when either side stops hearing the other.

const MISSED_BEATS = 3;
const CHECKS_PER_BEAT = 8;

interface Actions {
  beat(): void;
  stalled(isStalled: boolean): void;
}

export class Heartbeat {
  private readonly timer: number;
  private lastCheck = performance.now();
  private lastSent = performance.now();
  private silentMs = 0;
  private isUnheard = false;
  private isStalled = false;

  constructor(
    private readonly intervalMs: number,
    private readonly actions: Actions,
  ) {
    this.timer = window.setInterval(() => this.check(), intervalMs / CHECKS_PER_BEAT);
  }

  /** How long a silence must last to count as a stall. */
  get timeoutMs(): number {
    return MISSED_BEATS * this.intervalMs;
  }

  noteSent(): void {
    this.lastSent = performance.now();
  }

  /**
   * `isUnheard` is the server's word, if the message has one. Messages drive the beat too, since a
   * background tab gets them at once while its timers may run once a minute.
   */
  noteReceived(isUnheard = this.isUnheard): void {
    this.silentMs = 0;
    this.isUnheard = isUnheard;
    this.update();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private check(): void {
    const now = performance.now();
    // A page that was suspended has not listened, so that time is no fault of the link.
    this.silentMs += Math.min(now - this.lastCheck, this.intervalMs);
    this.lastCheck = now;
    this.update();
  }

  private update(): void {
    const isStalled = this.isUnheard || this.silentMs >= this.timeoutMs;
    // A little early, so that each of the server's heartbeats gets an answer.
    if (performance.now() - this.lastSent >= 0.75 * this.intervalMs) this.actions.beat();
    if (isStalled !== this.isStalled) this.actions.stalled((this.isStalled = isStalled));
  }
}
