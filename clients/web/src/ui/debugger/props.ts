import { useRef } from 'preact/hooks';
import type { Cpu } from '../../net/mashzal_pb';
import type { SessionClient } from '../../state/session_client';

export interface PartProps {
  client: SessionClient;
  cpu: Cpu;
}

/** What `value` was at the last `cycle` that differed from this one: before the last step. */
export function usePrevious<T>(value: T, cycle: bigint | undefined): T {
  const kept = useRef({ before: value, value, cycle });
  const before = cycle === kept.current.cycle ? kept.current.before : kept.current.value;
  kept.current = { before, value, cycle };
  return before;
}
