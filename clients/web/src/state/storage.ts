// Web storage, which a browser may forbid. The page then works on, and only forgets at a reload.
import { effect, signal, type Signal } from '@preact/signals';

type Area = 'localStorage' | 'sessionStorage';

function attempt<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch {
    return undefined;
  }
}

/** A signal that outlives a reload. Only what differs from `initial` is kept. */
export function stored<T extends string | boolean>(
  area: Area,
  name: string,
  initial: T,
): Signal<T> {
  // Servers under different paths of one host share the storage.
  const key = `mashzal:${location.pathname}:${name}`;
  const kept = attempt((): unknown => JSON.parse(window[area].getItem(key) ?? ''));
  const state = signal(typeof kept === typeof initial ? (kept as T) : initial);
  effect(() => {
    const { value } = state;
    attempt(() => {
      if (value === initial) window[area].removeItem(key);
      else window[area].setItem(key, JSON.stringify(value));
    });
  });
  return state;
}
