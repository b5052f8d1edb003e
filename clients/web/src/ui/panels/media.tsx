// Slots, snapshots and raw binaries.
import { Role, type Slot, type SlotInfo } from '../../net/mashzal_pb';
import { download, pickFiles } from '../../state/files';
import type { SessionClient } from '../../state/session_client';
import { displayName, strings } from '../../strings';
import { openFiles, openRaw, pickOne, pickSnapshot } from '../actions';
import { Button, Enabled, Section } from '../widgets';
import type { PanelProps } from './props';

const words = strings.media;

interface SlotProps {
  client: SessionClient;
  info: SlotInfo;
  state: Slot;
  targeted: boolean;
}

function SlotCard({ client, info, state, targeted }: SlotProps) {
  const slot = info.name;
  const change = async (name: 'eject' | 'insertBlank', kind?: string) => {
    if (await client.confirmDiscard(slot)) await client.call(name, { slot, kind });
  };
  const filled = state.loaded || state.exportable;
  // A demo's medium is named after its English label.
  const demo = client.machine.demos.find(({ label }) => label === displayName(state.medium));
  const medium = demo?.label ?? state.medium;
  return (
    <div class={`slot ${targeted ? 'targeted' : ''}`} data-slot={slot}>
      <Section title={info.label}>
        <div class={`medium ${filled ? 'filled' : ''}`}>
          <span>{medium || (filled ? words.unnamed : words.empty)}</span>
          {state.written && (
            <span class="tag">{state.exported ? words.exported : words.written}</span>
          )}
          {state.progress > 0 && <progress max={100} value={state.progress} title={words.played} />}
        </div>
        <div class="row">
          <Enabled when={client.mayChange}>
            {!info.outputOnly && (
              <Button
                label={words.insert}
                onClick={async () => openFiles(client, await pickFiles(true), slot)}
              />
            )}
            {state.bootable && (
              <Button icon="play" label={words.boot} onClick={() => client.boot(slot)} />
            )}
            {state.loaded && (
              <Button icon="eject" label={words.eject} onClick={() => change('eject')} />
            )}
            {!state.loaded && info.blanks.length > 0 && (
              <div class="row end kinds">
                {words.blanks}
                {info.blanks.map((kind) => (
                  <Button
                    label={words.blank(kind)}
                    text={kind}
                    onClick={() => change('insertBlank', kind)}
                  />
                ))}
              </div>
            )}
          </Enabled>
        </div>
        {state.exportable && (
          <div class="row kinds">
            {words.downloads}
            {info.exports.map((format) => (
              <Button
                label={words.download(format)}
                text={`.${format}`}
                onClick={async () => download(await client.call('exportMedia', { slot, format }))}
              />
            ))}
          </div>
        )}
      </Section>
    </div>
  );
}

export function MediaTab({ client, session, overSlot }: PanelProps) {
  return (
    <>
      {client.machine.slots.map((info, index) => {
        const state = session.slots[index];
        const targeted = info.name === overSlot;
        return state && <SlotCard client={client} info={info} state={state} targeted={targeted} />;
      })}
      <Section title={words.snapshots}>
        <p>{words.snapshotsHelp}</p>
        <div class="row">
          <Button
            icon="download"
            label={words.save}
            onClick={async () => download(await client.call('saveSnapshot', {}))}
          />
          {client.hasRole(Role.OWNER) && (
            <Button
              label={words.restore}
              disabled={!client.mayChange}
              onClick={() => pickSnapshot((snapshot) => client.restore(snapshot))}
            />
          )}
        </div>
      </Section>
      <Section title={words.raw}>
        <p>{words.rawHelp}</p>
        <Button
          label={words.rawOpen}
          disabled={!client.mayChange}
          onClick={async () => {
            const file = await pickOne();
            if (file) await openRaw(client, file);
          }}
        />
      </Section>
    </>
  );
}
