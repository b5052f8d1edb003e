// Small pictures of a screen: live, or from a PNG.
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { Session } from '../net/mashzal_pb';
import { attach, status } from '../state/server';
import { StreamDecoder } from '../stream/decoder';
import { strings } from '../strings';
import { Icon } from './icons';
import { paintStream } from './painter';

export function Png({ bytes }: { bytes: Uint8Array }) {
  const src = useMemo(() => URL.createObjectURL(new Blob([bytes.slice()])), [bytes]);
  return <img class="picture" src={src} alt="" onLoad={() => URL.revokeObjectURL(src)} />;
}

/** Glances at the session while it is in view. One that sleeps is left to sleep. */
export function Thumbnail({ session: { id, stream, asleep } }: { session: Session }) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [decoder] = useState(() => new StreamDecoder());
  const [inView, setInView] = useState(false);
  useEffect(() => {
    if (!canvas.current) return undefined;
    const observer = new IntersectionObserver((entries) =>
      setInView(entries.at(-1)?.isIntersecting ?? false),
    );
    observer.observe(canvas.current);
    const stop = paintStream(canvas.current, decoder);
    return () => {
      observer.disconnect();
      stop();
    };
  }, [decoder]);
  const wanted = inView && !asleep && status.value === 'online';
  useEffect(() => (wanted ? attach(id, stream, decoder, true) : undefined), [wanted, id, stream]);
  return (
    <div class="thumbnail">
      <canvas ref={canvas} class="picture" />
      {asleep && (
        <span>
          <Icon name="moon" />
          {strings.lobby.asleep}
        </span>
      )}
    </div>
  );
}
