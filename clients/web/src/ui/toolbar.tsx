import { Role, type Session } from '../net/mashzal_pb';
import { download, pickFiles } from '../state/files';
import { may } from '../state/hall';
import { muted, showKeyboard, showPanel } from '../state/preferences';
import type { Remote } from '../state/remote';
import { strings } from '../strings';
import { copyScreenText, openFiles, typeText } from './flows';
import { Button, IconButton, Select } from './widgets';

const words = strings.tools;
/** In per cent; 0 is as fast as it goes. */
const SPEEDS = [10, 25, 50, 100, 200, 400, 1000, 0];

interface Props {
  remote: Remote;
  session: Session;
  onFullScreen: () => void;
}

export function Toolbar({ remote, session, onFullScreen }: Props) {
  const [plays, owns] = [may(Role.PLAYER), may(Role.OWNER)];
  return (
    <div class="toolbar" role="group" aria-label={words.label}>
      <div class="row">
        {plays && (
          <>
            <Button
              icon="folder"
              label={words.open}
              onClick={async () => openFiles(remote, await pickFiles(true))}
            />
            <Button icon="reset" label={words.reset} onClick={() => remote.call('reset', {})} />
          </>
        )}
        {owns && (
          <>
            <Button
              icon={session.paused ? 'play' : 'pause'}
              label={session.paused ? words.resume : words.pause}
              class={session.paused ? 'primary steady' : 'steady'}
              onClick={() => remote.call('setPaused', { paused: !session.paused })}
            />
            <Select
              label={words.speed}
              options={SPEEDS}
              value={session.speedPercent}
              nameOf={words.speedOf}
              onChange={(percent) => remote.order('setSpeed', { percent })}
            />
          </>
        )}
      </div>
      <div class="row views">
        {plays && <IconButton icon="type" label={words.type} onClick={() => typeText(remote)} />}
        <IconButton icon="copy" label={words.text} onClick={() => copyScreenText(remote)} />
        <IconButton
          icon="camera"
          label={words.screenshot}
          onClick={async () => download(await remote.call('screenshot', {}))}
        />
        {plays && (
          <IconButton
            icon="keyboard"
            label={strings.session.keyboard}
            pressed={showKeyboard.value}
            onClick={() => (showKeyboard.value = !showKeyboard.value)}
          />
        )}
        <IconButton
          icon={muted.value ? 'muted' : 'sound'}
          label={muted.value ? words.unmute : words.mute}
          onClick={() => (muted.value = !muted.value)}
        />
        <IconButton icon="grow" label={words.fullScreen} onClick={onFullScreen} />
        {plays && (
          <IconButton
            icon="panel"
            label={words.panel}
            pressed={showPanel.value}
            onClick={() => (showPanel.value = !showPanel.value)}
          />
        )}
      </div>
    </div>
  );
}
