// Slots, snapshots and raw binaries.
import { Role, type Slot, type SlotInfo } from '../../net/mashzal_pb';
import { download, pickFiles } from '../../state/files';
import { may } from '../../state/hall';
import { ask } from '../../state/questions';
import type { Remote } from '../../state/remote';
import { strings } from '../../strings';
import { openFiles, openRaw, pickOne, pickSnapshot } from '../flows';
import { Button, Section } from '../widgets';
import type { PanelProps } from './props';

const words = strings.media;

interface SlotProps {
  remote: Remote;
  info: SlotInfo;
  state: Slot;
  targeted: boolean;
}

function SlotCard({ remote, info, state, targeted }: SlotProps) {
  const slot = info.name;
  const replace = async (how: () => Promise<unknown>) => {
    const body = <p>{words.discardHelp(info.label)}</p>;
    const question = { title: words.discard, body, accept: words.discardAccept };
    if (!state.written || (await ask(question))) await how();
  };
  const filled = state.loaded || state.exportable;
  return (
    <div class={`slot ${targeted ? 'targeted' : ''}`} data-slot={slot}>
      <Section title={info.label}>
        <div class={`medium ${filled ? 'filled' : ''}`}>
          <span>{state.medium || (filled ? words.unnamed : words.empty)}</span>
          {state.written && <span class="tag">{words.written}</span>}
          {state.progress > 0 && <progress max={100} value={state.progress} title={words.played} />}
        </div>
        <div class="row">
          <Button
            label={words.insert}
            onClick={() => replace(async () => openFiles(remote, await pickFiles(true), slot))}
          />
          {info.blanks.map((kind) => (
            <Button
              label={words.blank(kind)}
              onClick={() => replace(() => remote.call('insertBlank', { slot, kind }))}
            />
          ))}
          {state.loaded && (
            <Button
              icon="eject"
              label={words.eject}
              onClick={() => replace(() => remote.call('eject', { slot }))}
            />
          )}
          {state.exportable &&
            info.exports.map((format) => (
              <Button
                icon="download"
                label={words.download(format)}
                text={`.${format}`}
                onClick={async () => download(await remote.call('exportMedia', { slot, format }))}
              />
            ))}
        </div>
      </Section>
    </div>
  );
}

export function MediaTab({ remote, session, overSlot }: PanelProps) {
  return (
    <>
      {remote.machine.slots.map((info, index) => {
        const state = session.slots[index];
        const targeted = info.name === overSlot;
        return state && <SlotCard remote={remote} info={info} state={state} targeted={targeted} />;
      })}
      <Section title={words.snapshots}>
        <p>{words.snapshotsHelp}</p>
        <div class="row">
          <Button
            icon="download"
            label={words.save}
            onClick={async () => download(await remote.call('saveSnapshot', {}))}
          />
          {may(Role.OWNER) && (
            <Button
              label={words.restore}
              onClick={() => pickSnapshot((snapshot) => remote.restore(snapshot))}
            />
          )}
        </div>
      </Section>
      <Section title={words.raw}>
        <p>{words.rawHelp}</p>
        <Button
          label={words.rawOpen}
          onClick={async () => {
            const file = await pickOne();
            if (file) await openRaw(remote, file);
          }}
        />
      </Section>
    </>
  );
}
