// One session: the monitor, with its keyboard, controls and side panel around it.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { watchGamepad } from '../input/controls';
import { Role, type Machine, type Room, type Session } from '../net/mashzal_pb';
import { attach, may, status, visiting, welcome } from '../state/server';
import { launch } from '../state/notices';
import { muted, showKeyboard, showPanel } from '../state/preferences';
import { question } from '../state/dialog';
import { Remote } from '../state/session_client';
import { Speaker } from '../stream/speaker';
import { strings } from '../strings';
import { Banners } from './banners';
import { openFiles } from './actions';
import { Header } from './header';
import { Icon } from './icons';
import { Keyboard } from './keyboard';
import { Monitor } from './display';
import { Panel } from './panels/panel';
import { RoomBanner } from './room/banner';
import { Timeline } from './timeline';
import { Toolbar } from './toolbar';
import { Button, IconButton, dataAround, useDrop, useEvent } from './widgets';

const words = strings.session;

/** Plays the session's sound, and asks for the click that the browser wants first. */
function Sound({ remote }: { remote: Remote }) {
  const speaker = useMemo(() => new Speaker(), []);
  useEffect(() => {
    remote.feed.onSound = (sound) => speaker.play(sound);
    return () => {
      remote.feed.onSound = undefined;
      speaker.close();
    };
  }, [remote, speaker]);
  useEvent('click', () => speaker.unblock());
  useEvent('keydown', () => speaker.unblock());
  if (!speaker.blocked.value) return null;
  return (
    <Button
      class="primary"
      icon="sound"
      label={words.enableSound}
      onClick={() => speaker.unblock()}
    />
  );
}

/** Where the browser has no full screen to give, as on an iPhone, the window is filled instead. */
function useFullScreen(): [boolean, (on: boolean) => void] {
  const [full, setFull] = useState(false);
  useEvent('fullscreenchange', () => setFull(document.fullscreenElement !== null));
  useEffect(() => {
    if (!full || !document.fullscreenEnabled) return undefined;
    launch(document.documentElement.requestFullscreen());
    return () => {
      if (document.fullscreenElement) launch(document.exitFullscreen());
    };
  }, [full]);
  return [full, setFull];
}

interface Props {
  session: Session;
  machine: Machine;
  room?: Room;
}

/** Stays attached to the session while the component lives. */
function useRemote({ session, machine }: Props): Remote {
  const { id, stream } = session;
  const [remote] = useState(() => new Remote(session, machine));
  const online = status.value === 'online';
  useEffect(() => {
    if (!online) return undefined;
    // The server let go of everything when the last connection ended.
    remote.releaseAll();
    return attach(id, stream, remote.feed);
  }, [online, id, stream, remote]);
  useEvent('blur', () => remote.releaseAll());
  return remote;
}

/** The picture and the sound alone, for an iframe or a streaming program. */
export function BareView(props: Props) {
  const remote = useRemote(props);
  const screen = useRef<HTMLCanvasElement>(null);
  return (
    <main class="session full">
      <Monitor remote={remote} session={props.session} screen={screen} bare>
        <Sound remote={remote} />
      </Monitor>
    </main>
  );
}

export function SessionView(props: Props) {
  const { session, room } = props;
  const remote = useRemote(props);
  const screen = useRef<HTMLCanvasElement>(null);
  const [full, setFull] = useFullScreen();
  const plays = remote.may(Role.PLAYER);
  const online = status.value === 'online';

  useEffect(() => (plays ? watchGamepad(remote.controls) : undefined), [plays, remote]);

  // Whoever works the page with a mouse expects the next key to reach the machine.
  const byMouse = useRef(false);
  const refocus = () => {
    const busy =
      question.peek() ??
      document.activeElement?.closest('input:not([type=checkbox]), textarea, select');
    if (byMouse.current && !busy && getSelection()?.type !== 'Range') {
      screen.current?.focus({ preventScroll: true });
    }
  };
  useEvent('pointerdown', () => (byMouse.current = true));
  useEvent('keyup', ({ key }) => (byMouse.current &&= key !== 'Tab'));
  useEvent('click', refocus);
  useEvent('change', ({ target }) => {
    if (!byMouse.current || !(target instanceof HTMLSelectElement)) return;
    target.blur();
    refocus();
  });
  useEffect(refocus, [question.value]);

  const open = async (files: File[], slot?: string) => {
    if (!plays) throw new Error(strings.errors.spectatorsWatch);
    screen.current?.focus({ preventScroll: true });
    await openFiles(remote, files, slot);
  };
  const over = useDrop((files, on) => open(files, dataAround(on, 'slot')));
  const overSlot = dataAround(over, 'slot');
  useEvent('paste', ({ clipboardData }) => {
    if (!clipboardData || document.activeElement !== screen.current) return;
    const text = clipboardData.getData('text/plain');
    launch(clipboardData.files.length ? open([...clipboardData.files]) : remote.type(text));
  });

  const isPupil = room && welcome.value?.role === Role.OWNER;
  const back = may(Role.TEACHER) || visiting.value ? { room: room?.id } : undefined;
  return (
    <>
      <Button class="skip" label={words.toScreen} onClick={() => screen.current?.focus()} />
      <Header title={session.name} back={back} tag={isPupil ? strings.room.pupil : undefined}>
        <span class="viewers" title={words.viewers(session.viewers)}>
          <Icon name="eye" />
          {session.viewers}
        </span>
      </Header>
      <main class={`session ${full ? 'full' : ''} ${online ? '' : 'offline'}`}>
        {plays && showPanel.value && (
          <Panel remote={remote} session={session} overSlot={overSlot} />
        )}
        <div class="desk">
          {full ? (
            <IconButton
              class="leave"
              icon="shrink"
              label={strings.tools.leaveFullScreen}
              onClick={() => setFull(false)}
            />
          ) : (
            <Toolbar remote={remote} session={session} onFullScreen={() => setFull(true)} />
          )}
          {plays && showKeyboard.value && <Keyboard remote={remote} />}
          {!full && remote.may(Role.OWNER) && <Timeline remote={remote} />}
          {!full && (
            <div class="banners">
              {room && <RoomBanner remote={remote} room={room} />}
              <Banners remote={remote} />
            </div>
          )}
          <Monitor remote={remote} session={session} screen={screen}>
            {!muted.value && <Sound remote={remote} />}
          </Monitor>
          {plays && over && !overSlot && <div class="drop-veil">{words.dropHere}</div>}
        </div>
      </main>
    </>
  );
}
