// Decides whether a stalled connection is dead. A busy server or a short outage stalls new
// connections too, and the old one then comes back with all that was under way on it.
import { Connection } from './connection';

/** A file that is half way is worth this many more timeouts of waiting. */
const TIMEOUTS_FOR_TRANSFER = 8;

/**
 * Calls `onDead` if a new connection gets through and the stalled one stays silent for another
 * timeout after that. The returned function cancels it.
 */
export function probeStalled(stalled: Connection, onDead: () => void): () => void {
  const { timeoutMs } = stalled;
  let probe: Connection | undefined;
  let timer: number | undefined;
  const start = () => {
    probe = new Connection({
      opened: () => {
        probe?.close();
        const timeouts = stalled.isTransferring ? TIMEOUTS_FOR_TRANSFER : 1;
        timer = window.setTimeout(onDead, timeouts * timeoutMs);
      },
      closed: () => (timer = window.setTimeout(start, timeoutMs * (0.5 + Math.random()))),
    });
  };
  start();
  return () => {
    clearTimeout(timer);
    probe?.close();
  };
}
