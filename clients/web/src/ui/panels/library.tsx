// What outlasts the moment: the library, recordings and forks.
import { useState } from 'preact/hooks';
import { Role } from '../../net/mashzal_pb';
import { download } from '../../state/files';
import { hasRole, trialSession } from '../../state/server';
import { strings } from '../../strings';
import { fork } from '../actions';
import { Library } from '../library';
import { Button, Section, Select } from '../widgets';
import type { PanelProps } from './props';

const words = strings.library;
const FORMATS = ['replay', 'wav', 'gif'] as const;
/** In seconds before the moment that is shown; 0 is the whole timeline. */
const SPANS = [10, 30, 60, 0];

export function LibraryTab({ client, session }: PanelProps) {
  const [seconds, setSeconds] = useState(30);
  const record = async (format: string) => {
    const { frame, frameRate } = await client.call('getTimeline', {});
    const firstFrame = BigInt(Math.max(0, Number(frame) - Math.round(seconds * frameRate)));
    const span = seconds ? { firstFrame, lastFrame: frame } : {};
    download(await client.call('exportReplay', { format, ...span }));
  };
  return (
    <>
      {client.id !== trialSession.value && (
        <Section title={words.title}>
          <Library client={client} />
        </Section>
      )}
      <Section title={words.record}>
        <p>{words.recordHelp}</p>
        <Select
          label={words.span}
          options={SPANS}
          value={seconds}
          nameOf={words.spanOf}
          onChange={setSeconds}
        />
        <div class="row">
          {FORMATS.map((format) => (
            <Button icon="download" label={words.formats[format]} onClick={() => record(format)} />
          ))}
        </div>
      </Section>
      {hasRole(Role.ADMIN) && (
        <Section title={words.forks}>
          <p>{words.forkHelp}</p>
          <Button icon="fork" label={words.fork} onClick={() => fork(session.id, session.name)} />
        </Section>
      )}
    </>
  );
}
