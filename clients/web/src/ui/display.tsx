// The screen in its case, with the lamps. It takes the host's keys and mouse.
import { useComputed } from '@preact/signals';
import type { ComponentChildren, RefObject } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { pointerModes } from '../input/controls';
import { Role, type Session } from '../net/mashzal_pb';
import { keyMode, pointerMode, showText } from '../state/preferences';
import { isLive } from '../state/server';
import type { SessionClient } from '../state/session_client';
import { strings } from '../strings';
import { paintStream } from './painter';
import { ScreenText } from './screen_text';
import { Button } from './widgets';

const words = strings.session;
const USUAL_ASPECT = 4 / 3;

function Lamps({ client }: { client: SessionClient }) {
  return (
    <>
      {client.machine.lamps.map(({ label }, bit) => {
        const lit = Boolean((client.decoder.lamps.value >> bit) & 1);
        return (
          <span class={`lamp ${lit ? 'lit' : ''}`} role="img" aria-label={words.lamp(label, lit)}>
            {label}
          </span>
        );
      })}
    </>
  );
}

function pointerHandlers({ controls, machine, decoder }: SessionClient) {
  const mode = pointerModes(machine.controls).find((offered) => offered === pointerMode.value);
  if (!mode || mode === 'off') return {};
  const report = (event: PointerEvent) => {
    const canvas = event.currentTarget as HTMLCanvasElement;
    const { width, height } = canvas.getBoundingClientRect();
    const { offsetX, offsetY, movementX, movementY, buttons } = event;
    if (mode === 'stick') {
      if (event.type === 'pointerdown') canvas.setPointerCapture(event.pointerId);
      controls.stick((offsetX / width) * 2 - 1, (offsetY / height) * 2 - 1, buttons);
    } else if (document.pointerLockElement === canvas || event.pointerType !== 'mouse') {
      const { picture } = decoder;
      const dx = (movementX * picture.width) / width;
      controls.mouse(dx, (movementY * picture.height) / height, buttons);
    } else if (event.type === 'pointerup') {
      // Refused for a moment after Esc; the next click works.
      Promise.resolve(canvas.requestPointerLock()).catch(() => undefined);
    }
  };
  return {
    'data-pointer': mode,
    onPointerDown: report,
    onPointerMove: report,
    onPointerUp: report,
    onContextMenu: (event: Event) => event.preventDefault(),
  };
}

interface Props {
  client: SessionClient;
  session: Session;
  screen: RefObject<HTMLCanvasElement>;
  /** No text is laid over it, as there would be no button to take it away. */
  bare?: true;
  /** They go in the screen's corner. */
  children: ComponentChildren;
}

export function Display({ client, session, screen, bare, children }: Props) {
  const { decoder, keys, machine } = client;
  const plays = client.hasRole(Role.PLAYER);
  const [focused, setFocused] = useState(false);
  const aspect = useComputed(() =>
    decoder.frame.value
      ? (decoder.picture.width * machine.pixelAspect) / decoder.picture.height
      : USUAL_ASPECT,
  );

  useEffect(() => {
    if (!screen.current) return undefined;
    if (plays) screen.current.focus({ preventScroll: true });
    return paintStream(screen.current, decoder);
  }, [decoder, screen]);

  const input = plays && {
    ...pointerHandlers(client),
    role: 'application' as const,
    tabIndex: 0,
    'aria-description': words.screenHelp,
    onKeyDown: (event: KeyboardEvent) => {
      if (keys.hostDown(event, keyMode.value)) event.preventDefault();
    },
    onKeyUp: (event: KeyboardEvent) => keys.hostUp(event, keyMode.value),
    onFocus: () => setFocused(true),
    onBlur: () => {
      setFocused(false);
      client.releaseAll();
    },
  };
  const live = focused ? words.keysLive : words.clickToType;
  const idle = session.inPast ? strings.timeline.inPast : words.watching;
  const types = isLive.value && plays && client.takesKeys;
  const whoTypes = types ? live : idle;

  return (
    <div class="stage" style={{ '--aspect': aspect.value, '--scanlines': decoder.picture.height }}>
      <div class="display">
        <div class="on-screen">
          {session.typing && plays && client.mayType && (
            <Button
              label={words.stopTyping}
              onClick={() => client.call('type', { replace: true })}
            />
          )}
          {children}
        </div>
        <div class="screen">
          <canvas ref={screen} role="img" aria-label={words.screen(session.name)} {...input} />
          {showText.value && !bare && <ScreenText client={client} />}
        </div>
        <div class="status-bar">
          {session.paused && <strong>{words.paused}</strong>}
          <Lamps client={client} />
          <span class={`who-types ${types ? 'lamp' : ''}`}>
            {isLive.value ? whoTypes : words.noConnection}
          </span>
        </div>
      </div>
    </div>
  );
}
