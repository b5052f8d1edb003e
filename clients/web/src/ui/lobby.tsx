// The machines that can be switched on, and the sessions that run.
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Machine, Session } from '../net/mashzal_pb';
import { call, machineOf, machines, sessions } from '../state/hall';
import { toFragment } from '../state/link';
import { strings } from '../strings';
import { closeSession, pickSnapshot, start, startSnapshot } from './flows';
import { Header } from './header';
import { KEY_SIZE, extentOf, isSpecial } from './keyboard';
import { Button, IconButton, dataAround, useDrop } from './widgets';

const words = strings.lobby;
const THUMBNAIL_MS = 1000;

/** Polled while it is in view, which costs the server far less than a stream for each card. */
function Thumbnail({ session }: { session: Session }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pixelAspect = machineOf(session)?.pixelAspect ?? 1;
  useEffect(() => {
    const element = canvas.current;
    if (!element) return undefined;
    const draw = async () => {
      const { contents } = await call(session.id, 'screenshot', {});
      const image = await createImageBitmap(new Blob([contents.slice()]));
      element.width = image.width * Math.max(1, pixelAspect);
      element.height = image.height / Math.min(1, pixelAspect);
      element.getContext('2d')?.drawImage(image, 0, 0, element.width, element.height);
      image.close();
    };
    let [inView, busy] = [false, false];
    const refresh = () => {
      if (!inView || busy || document.hidden) return;
      busy = true;
      // If it fails the old picture stays, and the lobby says why by other means.
      const done = () => (busy = false);
      draw().then(done, done);
    };
    const observer = new IntersectionObserver((entries) => {
      inView = entries.at(-1)?.isIntersecting ?? false;
      refresh();
    });
    observer.observe(element);
    const timer = setInterval(refresh, THUMBNAIL_MS);
    return () => {
      observer.disconnect();
      clearInterval(timer);
    };
  }, [session.id, pixelAspect]);
  return <canvas ref={canvas} />;
}

function SessionCard({ session }: { session: Session }) {
  const kind = machineOf(session)?.name;
  const facts = [
    kind !== session.name && kind,
    session.paused && strings.session.paused,
    session.viewers > 0 && strings.session.viewers(session.viewers),
    words.since(new Date(Number(session.createdUnixSeconds) * 1000)),
  ];
  return (
    <li class="card running">
      <a href={toFragment({ session: session.id })}>
        <Thumbnail session={session} />
        <h3>{session.name}</h3>
        <p>{facts.filter(Boolean).join(' · ')}</p>
      </a>
      <IconButton
        icon="power"
        label={strings.session.closeNamed(session.name)}
        onClick={() => closeSession(session)}
      />
    </li>
  );
}

/** A portrait drawn from the descriptor: a monitor above the machine's own keys. */
function Portrait({ machine }: { machine: Machine }) {
  const { width, height } = extentOf(machine.keys);
  return (
    <div class="portrait" aria-hidden="true">
      <div class="tube">
        <span class="prompt">{machine.name}</span>
      </div>
      <svg viewBox={`-2 -2 ${width + 4} ${height + 4}`}>
        <rect class="case" x={-2} y={-2} width={width + 4} height={height + 4} rx={2} />
        {machine.keys.map((key) => (
          <rect
            class={isSpecial(key) ? 'special' : ''}
            x={key.x + 0.3}
            y={key.y + 0.3}
            width={key.width - 0.6}
            height={KEY_SIZE - 0.6}
            rx={0.6}
          />
        ))}
      </svg>
    </div>
  );
}

function MachineCard({ machine, targeted }: { machine: Machine; targeted: boolean }) {
  const [starting, setStarting] = useState(false);
  // A double click starts one session, not two.
  const startOnce = async () => {
    if (starting) return;
    setStarting(true);
    await start(machine).finally(() => setStarting(false));
  };
  return (
    <li class={`card machine ${targeted ? 'targeted' : ''}`} data-machine={machine.id}>
      <Portrait machine={machine} />
      <h3>{machine.name}</h3>
      <p>{machine.summary}</p>
      <Button
        class="primary"
        icon="power"
        label={words.startNamed(machine.name)}
        text={targeted ? words.dropHere : words.start}
        onClick={startOnce}
      />
    </li>
  );
}

function machineAround(element: Element | undefined): Machine | undefined {
  return machines.value.find(({ id }) => id === dataAround(element, 'machine'));
}

export function Lobby() {
  const over = useDrop((files, on) => start(machineAround(on), files));
  const target = machineAround(over);
  return (
    <>
      <Header />
      <main class={`lobby ${sessions.value.length > 0 ? 'busy' : ''}`}>
        <h1>{words.title}</h1>
        <p class="lead">{words.lead}</p>
        <ul class="cards">
          {machines.value.map((machine) => (
            <MachineCard key={machine.id} machine={machine} targeted={machine === target} />
          ))}
        </ul>
        <div class="row spread">
          <p>{words.dropHint}</p>
          <Button
            icon="folder"
            label={words.fromSnapshot}
            onClick={() => pickSnapshot(startSnapshot)}
          />
        </div>
        {sessions.value.length > 0 && <h2>{words.running}</h2>}
        <ul class="cards">
          {[...sessions.value].reverse().map((session) => (
            <SessionCard key={session.id} session={session} />
          ))}
        </ul>
      </main>
    </>
  );
}
