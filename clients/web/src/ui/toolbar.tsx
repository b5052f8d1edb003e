import type { Signal } from '@preact/signals';
import { Role, type Session } from '../net/mashzal_pb';
import { download, pickFiles } from '../state/files';
import { crt, muted, showKeyboard, showPanel, showText } from '../state/preferences';
import type { SessionClient } from '../state/session_client';
import { strings } from '../strings';
import { openFiles, typeText } from './actions';
import type { IconName } from './icons';
import { Button, Enabled, IconButton, Select } from './widgets';

const words = strings.tools;
/** In per cent; 0 is as fast as it goes. */
const SPEEDS = [10, 25, 50, 100, 200, 400, 1000, 0];

function Toggle({ state, ...rest }: { icon: IconName; label: string; state: Signal<boolean> }) {
  return (
    <IconButton {...rest} pressed={state.value} onClick={() => (state.value = !state.value)} />
  );
}

interface Props {
  client: SessionClient;
  session: Session;
  onFullScreen: () => void;
}

export function Toolbar({ client, session, onFullScreen }: Props) {
  const [plays, owns] = [client.hasRole(Role.PLAYER), client.hasRole(Role.OWNER)];
  return (
    <div class="toolbar" role="group" aria-label={words.label}>
      <div class="row">
        {plays && (
          <Enabled when={client.mayChange}>
            <Button
              icon="folder"
              label={words.open}
              onClick={async () => openFiles(client, await pickFiles(true))}
            />
            <Button
              icon="stop"
              label={words.stopProgram}
              text={words.stop}
              disabled={!client.mayType}
              onClick={() => client.stop()}
            />
            <Button icon="reset" label={words.reset} onClick={() => client.reset()} />
          </Enabled>
        )}
        {owns && (
          <Enabled when={client.mayChange}>
            {!session.inPast && (
              <Button
                icon={session.paused ? 'play' : 'pause'}
                label={session.paused ? words.resume : words.pause}
                class={session.paused ? 'primary steady' : 'steady'}
                onClick={() => client.call('setPaused', { paused: !session.paused })}
              />
            )}
            <Select
              label={words.speed}
              options={SPEEDS}
              value={session.speedPercent}
              nameOf={(percent) => (percent ? `${percent / 100}×` : words.fastest)}
              onChange={(percent) => client.callInBackground('setSpeed', { percent })}
            />
          </Enabled>
        )}
      </div>
      <div class="row views">
        {plays && (
          <IconButton
            icon="type"
            label={words.type}
            disabled={!client.mayType}
            onClick={() => typeText(client)}
          />
        )}
        <Toggle icon="text" label={words.text} state={showText} />
        <IconButton
          icon="camera"
          label={words.screenshot}
          onClick={async () => download(await client.call('screenshot', {}))}
        />
        {plays && <Toggle icon="keyboard" label={strings.session.keyboard} state={showKeyboard} />}
        <IconButton
          icon={muted.value ? 'muted' : 'sound'}
          label={muted.value ? words.unmute : words.mute}
          onClick={() => (muted.value = !muted.value)}
        />
        <Toggle icon="crt" label={words.crt} state={crt} />
        <IconButton icon="grow" label={words.fullScreen} onClick={onFullScreen} />
        {plays && <Toggle icon="panel" label={words.panel} state={showPanel} />}
      </div>
    </div>
  );
}
