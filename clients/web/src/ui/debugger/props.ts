import { useRef } from 'preact/hooks';
import type { Cpu } from '../../net/mashzal_pb';
import type { Remote } from '../../state/session_client';

export interface PartProps {
  remote: Remote;
  cpu: Cpu;
}

/** What `value` was at the last `cycle` that differed from this one: before the last step. */
export function useBefore<T>(value: T, cycle: bigint | undefined): T {
  const kept = useRef({ before: value, value, cycle });
  const before = cycle === kept.current.cycle ? kept.current.before : kept.current.value;
  kept.current = { before, value, cycle };
  return before;
}
