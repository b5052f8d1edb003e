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
/** In seconds before the moment that is shown; 0 is all of them. */
const SPANS = [10, 30, 60, 0];
/** A span that goes on past that moment, for a rewound session. */
const WHOLE_TIMELINE = -1;

export function LibraryTab({ client, session }: PanelProps) {
  const [chosen, setSeconds] = useState(30);
  const seconds = chosen === WHOLE_TIMELINE && !session.inPast ? 0 : chosen;
  const record = async (format: string) => {
    const { frame, frameRate } = await client.call('getTimeline', {});
    const firstFrame = BigInt(Math.max(0, Number(frame) - Math.round(seconds * frameRate)));
    const span = seconds > 0 ? { firstFrame } : {};
    const untilNow = seconds !== WHOLE_TIMELINE;
    download(await client.call('exportReplay', { format, untilNow, ...span }));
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
          options={session.inPast ? [...SPANS, WHOLE_TIMELINE] : SPANS}
          value={seconds}
          nameOf={(span) => (span === WHOLE_TIMELINE ? words.wholeTimeline : words.spanOf(span))}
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
