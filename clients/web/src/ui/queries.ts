// Hooks that fetch or poll data for which the server sends no events.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { status } from '../state/server';
import { notifyFailure } from '../state/notices';

/** For lists that others may change. */
export const LIST_POLL_MS = 3000;

/** Runs one piece of work at a time. Of those that come meanwhile, only the last is run. */
export function useLatest(): (work: () => Promise<unknown>) => void {
  return useMemo(() => {
    let waiting: (() => Promise<unknown>) | undefined;
    let busy = false;
    const drain = async () => {
      busy = true;
      for (let work; (work = waiting);) {
        waiting = undefined;
        await work().catch(notifyFailure);
      }
      busy = false;
    };
    return (work) => {
      waiting = work;
      if (!busy) void drain();
    };
  }, []);
}

/**
 * The latest answer of `fetch`, and a function that asks again. It also asks when one of `inputs`
 * changes, after a reconnection, and every `everyMs` if that is given. Such a poll fails quietly.
 */
export function useQuery<T>(
  fetch: () => Promise<T>,
  inputs: unknown[],
  everyMs?: number,
): [T | undefined, () => void] {
  const [answer, setAnswer] = useState<T>();
  const latest = useRef(fetch);
  latest.current = fetch;
  const run = useLatest();
  const refresh = () =>
    run(async () => {
      try {
        setAnswer(await latest.current());
      } catch (error) {
        if (!everyMs) throw error;
      }
    });
  const online = status.value === 'online';
  useEffect(() => {
    if (!online) return undefined;
    refresh();
    if (!everyMs) return undefined;
    const timer = setInterval(() => document.hidden || refresh(), everyMs);
    return () => clearInterval(timer);
  }, [online, everyMs, ...inputs]);
  return [answer, refresh];
}
