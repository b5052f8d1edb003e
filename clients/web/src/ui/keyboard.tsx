// The machine's own keyboard, drawn from its descriptor.
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { KeyInfo } from '../net/mashzal_pb';
import type { SessionClient } from '../state/session_client';
import { hostKeyLabel } from '../input/host_key_label';
import { displayName, strings } from '../strings';
import { compactLayout, extentOf, isSpecial, type Layout, type Place } from './keyboard_layout';
import { useMediaQuery } from './widgets';

/** A phone, upright or on its side. style/keyboard.css has the same two conditions. */
const SMALL_SCREEN = '(max-width: 40rem), (pointer: coarse) and (max-height: 30rem)';

const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The index of the nearest key in a direction, or -1. */
function neighbour(keys: KeyInfo[], from: KeyInfo, [right, down]: [number, number]): number {
  const distances = keys.map((key) => {
    const dx = key.x + key.width / 2 - from.x - from.width / 2;
    const dy = key.y - from.y;
    const [ahead, aside] = [dx * right + dy * down, Math.abs(dx * down + dy * right)];
    return ahead > 0 ? ahead + aside * (right ? 100 : 1) : Infinity;
  });
  const least = Math.min(...distances);
  return least < Infinity ? distances.indexOf(least) : -1;
}

function capStyle({ x, y, width }: Place, letters: number) {
  return { '--x': x, '--y': y, '--width': width, '--letters': letters };
}

export function Keyboard({ client }: { client: SessionClient }) {
  const { keys, machine } = client;
  const compact = useMediaQuery(SMALL_SCREEN);
  const { pages, pageButton } = useMemo(
    (): Layout => (compact ? compactLayout(machine.keys) : { pages: [machine.keys] }),
    [machine, compact],
  );
  const [turns, setTurns] = useState(0);
  const shown = pages[turns % pages.length] ?? [];
  const { width, height } = extentOf(shown);
  // The whole keyboard is one stop for Tab; the arrows move within it.
  const [current, setCurrent] = useState(0);
  useEffect(() => () => keys.releaseAll(), [keys]);

  // A modifier stays down until it is tapped again, or until the next plain key has been.
  const source = (key: KeyInfo) => `cap ${key.name}`;
  const holds = (key: KeyInfo) => keys.held.value.has(source(key));
  const down = (key: KeyInfo) => {
    if (key.modifier && holds(key)) keys.release(source(key));
    else keys.press(source(key), [key.name]);
  };
  const up = (key: KeyInfo) => {
    if (key.modifier || !holds(key)) return;
    for (const held of [key, ...machine.keys.filter((other) => other.modifier)]) {
      keys.release(source(held));
    }
  };

  return (
    <div
      class={`keyboard ${compact ? 'compact' : ''} ${client.mayType ? '' : 'idle'}`}
      style={{ '--columns': width, '--rows': height }}
    >
      <div
        role="toolbar"
        aria-label={strings.session.keyboard}
        // The focus stays on the screen, so that both keyboards work at once.
        onMouseDown={(event) => event.preventDefault()}
        onContextMenu={(event) => event.preventDefault()}
      >
        {shown.map((key, index) => {
          const lines = key.legend.split('\n');
          const letters = Math.max(1, ...lines.map((line) => line.length));
          const name = displayName(key.name);
          const host = key.hostCodes[0] && hostKeyLabel(key.hostCodes[0]);
          const dead = client.session.deadKeys.includes(key.name);
          const help = host ? strings.session.capHelp(name, host) : name;
          return (
            <button
              key={key.name}
              type="button"
              class={`cap ${isSpecial(key) ? 'special' : ''} ${keys.isDown(key.name) ? 'down' : ''} ${dead ? 'dead' : ''}`}
              style={capStyle(key, letters)}
              title={dead ? strings.session.capDead(name) : help}
              data-key={key.name}
              aria-pressed={key.modifier ? holds(key) : undefined}
              tabIndex={index === current % shown.length ? 0 : -1}
              onFocus={() => setCurrent(index)}
              onPointerDown={() => down(key)}
              onPointerUp={() => up(key)}
              onPointerLeave={() => up(key)}
              onClick={({ detail }) => {
                if (detail > 0) return;
                down(key);
                up(key);
              }}
              onKeyDown={(event) => {
                const direction = ARROWS[event.key];
                if (!direction) return;
                event.preventDefault();
                const caps = event.currentTarget.parentElement?.querySelectorAll('button');
                caps?.[neighbour(shown, key, direction)]?.focus();
              }}
            >
              {lines.map((line) => (
                <span>{line}</span>
              ))}
              {!lines.includes(key.name) && <i class="visually-hidden">{name}</i>}
            </button>
          );
        })}
        {pageButton && (
          <button
            type="button"
            class="cap special"
            style={capStyle(pageButton, 3)}
            data-key="More"
            title={strings.session.moreKeys}
            aria-pressed={shown !== pages[0]}
            onClick={() => setTurns(turns + 1)}
          >
            {shown === pages[0] ? '•••' : 'ABC'}
            <i class="visually-hidden">{strings.session.moreKeys}</i>
          </button>
        )}
      </div>
    </div>
  );
}
