// The scrubber: the last minutes of a session, with a preview of the moment under the pointer.
import { useRef, useState } from 'preact/hooks';
import type { SessionClient } from '../state/session_client';
import { strings } from '../strings';
import { Png } from './thumbnails';
import { useQuery, useLatest } from './queries';
import { Button, Enabled } from './widgets';

const words = strings.timeline;
const POLL_MS = { present: 1000, past: 250 };
/** In seconds. With Shift, a key moves by one frame. */
const KEY_STEPS: Partial<Record<string, number>> = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -10,
  PageUp: 10,
};

function clock(seconds: number): string {
  const tenths = Math.floor(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, '0')}`;
}

function Preview({ client, frame }: { client: SessionClient; frame: number }) {
  // The oldest frames may have been forgotten by now.
  const fetch = () => client.call('preview', { frame: BigInt(frame) }).catch(() => undefined);
  const [file] = useQuery(fetch, [frame]);
  return file ? <Png bytes={file.contents} /> : <div class="picture" />;
}

export function Timeline({ client }: { client: SessionClient }) {
  const { inPast, paused } = client.session;
  const [timeline] = useQuery(
    () => client.call('getTimeline', {}),
    [paused, client.revision.value],
    inPast ? POLL_MS.past : POLL_MS.present,
  );
  /** Where the user has put the knob, which stays there until a later answer comes. */
  const [knob, setKnob] = useState<{ frame: number; until?: typeof timeline }>();
  const [pointed, setPointed] = useState<number>();
  const run = useLatest();
  const newest = useRef(timeline);
  newest.current = timeline;
  if (!timeline) return <div class="timeline" />;

  const [first, last] = [Number(timeline.firstFrame), Number(timeline.lastFrame)];
  const dragged = knob && (knob.until ?? timeline) === timeline ? knob.frame : undefined;
  const frame = dragged ?? (inPast ? Number(timeline.frame) : last);
  const timeOf = (at: number) => clock(at / timeline.frameRate);
  const seek = (to: number) =>
    run(() =>
      client
        .seek(to < last ? to : undefined)
        .finally(() =>
          setKnob((now) => (now?.frame === to ? { frame: to, until: newest.current } : now)),
        ),
    );
  const step = (event: KeyboardEvent) => {
    const seconds = KEY_STEPS[event.key];
    if (!seconds) return;
    event.preventDefault();
    const frames = event.shiftKey ? Math.sign(seconds) : Math.round(seconds * timeline.frameRate);
    const to = Math.max(first, Math.min(last, frame + frames));
    if (to === frame) return;
    setKnob({ frame: to });
    seek(to);
  };
  const resume = () => client.call('setPaused', { paused: false });

  return (
    <div class={`timeline ${inPast ? 'past' : ''}`}>
      <div class="track">
        {pointed !== undefined && (
          <div class="preview" style={{ '--at': (pointed - first) / (last - first || 1) }}>
            <Preview client={client} frame={pointed} />
            {timeOf(pointed)}
          </div>
        )}
        <input
          type="range"
          min={first}
          max={last}
          value={frame}
          aria-label={words.label}
          aria-valuetext={timeOf(frame)}
          disabled={!client.mayChange}
          onKeyDown={step}
          onInput={({ currentTarget }) => setKnob({ frame: currentTarget.valueAsNumber })}
          onChange={({ currentTarget }) => seek(currentTarget.valueAsNumber)}
          onPointerMove={({ currentTarget, offsetX, buttons }) => {
            const share = Math.max(0, Math.min(1, offsetX / currentTarget.clientWidth));
            const under = Math.round(first + share * (last - first));
            setPointed(buttons ? currentTarget.valueAsNumber : under);
          }}
          onBlur={() => setKnob(undefined)}
          onPointerLeave={() => setPointed(undefined)}
        />
      </div>
      <code title={words.frame(frame)}>{timeOf(frame)}</code>
      {inPast && (
        <div class="row">
          <Enabled when={client.mayChange}>
            <Button
              icon={paused ? 'play' : 'pause'}
              label={paused ? words.playBack : words.hold}
              onClick={() => client.call('setPaused', { paused: !paused })}
            />
            <Button
              class="primary"
              icon="fork"
              label={words.goOn}
              onClick={() => client.call('branch', {}).then(resume)}
            />
            <Button label={words.toEnd} onClick={() => client.seek().then(resume)} />
          </Enabled>
        </div>
      )}
    </div>
  );
}
