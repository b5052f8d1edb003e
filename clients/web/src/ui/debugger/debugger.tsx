// The debugger's tab: stepping, and under it the parts that show the processor's state.
import { Role, StepKind } from '../../net/mashzal_pb';
import { capitalize, strings } from '../../strings';
import type { PanelProps } from '../panels/props';
import { useQuery } from '../queries';
import { Button, Enabled } from '../widgets';
import { Memory } from './memory';
import { Breakpoints, Program } from './program';
import { Registers } from './registers';

const words = strings.debug;
/** Also while paused, since someone else may be stepping. */
const POLL_MS = 1000;
const STEPS = [StepKind.BACK, StepKind.INTO, StepKind.OVER, StepKind.OUT] as const;

export function DebuggerTab({ client, session }: PanelProps) {
  const { paused, stopReason } = session;
  const inputs = [paused, stopReason, client.revision.value];
  const [cpu] = useQuery(() => client.call('readCpu', {}), inputs, POLL_MS);
  if (!cpu) return null;
  const owns = client.hasRole(Role.OWNER);
  const stopped = stopReason ? capitalize(stopReason) : words.stopped;
  return (
    <>
      <div class="section steps">
        {owns && (
          <div class="row">
            <Button
              class="primary"
              icon={paused ? 'play' : 'pause'}
              disabled={!client.mayChange}
              label={paused ? words.run : words.stop}
              onClick={() => client.call('setPaused', { paused: !paused })}
            />
            {STEPS.map((kind) => (
              <Button
                label={words.steps[kind].join(': ')}
                text={words.steps[kind][0]}
                disabled={!client.mayChange}
                repeats
                onClick={() => client.callAndRefresh('step', { kind })}
              />
            ))}
          </div>
        )}
        <p role="status">
          {paused ? stopped : words.running} {cpu.halted && words.halted}
        </p>
      </div>
      <Registers client={client} cpu={cpu} />
      <Program client={client} cpu={cpu} />
      <Memory client={client} cpu={cpu} />
      {owns && (
        <Enabled when={client.mayChange}>
          <Breakpoints client={client} cpu={cpu} />
        </Enabled>
      )}
    </>
  );
}
