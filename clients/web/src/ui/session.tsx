// One session: the display, with its keyboard, controls and side panel around it.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { watchGamepad } from '../input/controls';
import { Role, type Machine, type Room, type Session } from '../net/mashzal_pb';
import { attach, hasRole, isLive, status, anonymous, welcome } from '../state/server';
import { inBackground } from '../state/notices';
import { muted, showKeyboard, showPanel } from '../state/preferences';
import { question } from '../state/dialog';
import { SessionClient } from '../state/session_client';
import { Speaker } from '../stream/speaker';
import { strings } from '../strings';
import { Banners } from './banners';
import { openFiles } from './actions';
import { Header } from './header';
import { Icon } from './icons';
import { Keyboard } from './keyboard';
import { Display } from './display';
import { Panel } from './panels/panel';
import { RoomBanner } from './room/banner';
import { Timeline } from './timeline';
import { Toolbar } from './toolbar';
import { Button, IconButton, closestData, useDrop, useEvent } from './widgets';

const words = strings.session;

/** Plays the session's sound, and asks for the click that the browser wants first. */
function Sound({ client }: { client: SessionClient }) {
  const speaker = useMemo(() => new Speaker(), []);
  useEffect(() => {
    client.decoder.onSound = (sound) => speaker.play(sound);
    return () => {
      client.decoder.onSound = undefined;
      speaker.close();
    };
  }, [client, speaker]);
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
    inBackground(document.documentElement.requestFullscreen());
    return () => {
      if (document.fullscreenElement) inBackground(document.exitFullscreen());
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
function useSessionClient({ session, machine }: Props): SessionClient {
  const { id, stream } = session;
  const [client] = useState(() => new SessionClient(session, machine));
  const online = status.value === 'online';
  useEffect(
    () => (online ? attach(id, stream, client.decoder) : undefined),
    [online, id, stream, client],
  );
  // The server lets go of the keys of a page that it does not hear.
  useEffect(() => client.releaseAll(), [isLive.value, client]);
  useEffect(() => () => client.withdrawUndo(), [client]);
  useEvent('blur', () => client.releaseAll());
  return client;
}

/** The picture and the sound alone, for an iframe or a streaming program. */
export function BareView(props: Props) {
  const client = useSessionClient(props);
  const screen = useRef<HTMLCanvasElement>(null);
  return (
    <main class="session full">
      <Display client={client} session={props.session} screen={screen} bare>
        <Sound client={client} />
      </Display>
    </main>
  );
}

export function SessionView(props: Props) {
  const { session, room } = props;
  const client = useSessionClient(props);
  const screen = useRef<HTMLCanvasElement>(null);
  const [full, setFull] = useFullScreen();
  const plays = client.hasRole(Role.PLAYER);

  useEffect(() => (plays ? watchGamepad(client.controls) : undefined), [plays, client]);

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
    await openFiles(client, files, slot);
  };
  const over = useDrop((files, on) => open(files, closestData(on, 'slot')));
  const overSlot = closestData(over, 'slot');
  useEvent('paste', ({ clipboardData }) => {
    if (!clipboardData || document.activeElement !== screen.current) return;
    const text = clipboardData.getData('text/plain');
    inBackground(clipboardData.files.length ? open([...clipboardData.files]) : client.type(text));
  });

  const hasKeyboard = plays && showKeyboard.value;
  const isPupil = room && welcome.value?.role === Role.OWNER;
  const back = hasRole(Role.TEACHER) || anonymous.value ? { room: room?.id } : undefined;
  return (
    <>
      <Button class="skip" label={words.toScreen} onClick={() => screen.current?.focus()} />
      <Header title={session.name} back={back} tag={isPupil ? strings.room.pupil : undefined}>
        <span class="viewers" title={words.viewers(session.viewers)}>
          <Icon name="eye" />
          {session.viewers}
        </span>
      </Header>
      <main class={`session ${full ? 'full' : ''} ${isLive.value ? '' : 'offline'}`}>
        {plays && showPanel.value && (
          <Panel client={client} session={session} overSlot={overSlot} />
        )}
        <div class={`workspace ${hasKeyboard ? 'with-keyboard' : ''}`}>
          {full ? (
            <IconButton
              class="leave"
              icon="shrink"
              label={strings.tools.leaveFullScreen}
              onClick={() => setFull(false)}
            />
          ) : (
            <Toolbar client={client} session={session} onFullScreen={() => setFull(true)} />
          )}
          {hasKeyboard && <Keyboard client={client} />}
          {!full && client.hasRole(Role.OWNER) && <Timeline client={client} />}
          {!full && (
            <div class="banners">
              {room && <RoomBanner client={client} room={room} />}
              <Banners client={client} />
            </div>
          )}
          <Display client={client} session={session} screen={screen}>
            {!muted.value && <Sound client={client} />}
          </Display>
          {plays && over && !overSlot && <div class="drop-veil">{words.dropHere}</div>}
        </div>
      </main>
    </>
  );
}
