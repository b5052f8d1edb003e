// The screen as real text, which can be selected, and whose new lines a screen reader speaks.
import { useRef } from 'preact/hooks';
import type { SessionClient } from '../state/session_client';
import { strings } from '../strings';
import { copy } from './actions';
import { useQuery } from './queries';
import { IconButton } from './widgets';

const POLL_MS = 500;

export function ScreenText({ client }: { client: SessionClient }) {
  const last = useRef({ frame: -1, lines: [''], news: '' });
  const fetch = async () => {
    const frame = client.decoder.frame.peek();
    // New text would undo the selection.
    if (frame === last.current.frame || getSelection()?.type === 'Range') return last.current;
    const text = await client.call('readText', {});
    const lines = text
      .replace(/^\s*\n/, '')
      .trimEnd()
      .split('\n');
    const news = lines.filter((line) => !last.current.lines.includes(line)).join('\n');
    return (last.current = { frame, lines, news: news || last.current.news });
  };
  const [{ lines, news } = last.current] = useQuery(fetch, [], POLL_MS);
  const text = lines.join('\n');
  const columns = Math.max(...lines.map(({ length }) => length));
  return (
    <div class="screen-text" style={{ '--columns': columns, '--lines': lines.length }}>
      <pre role="document" aria-label={strings.tools.text}>
        {text}
      </pre>
      <IconButton icon="copy" label={strings.copy} onClick={() => copy(text)} />
      <div class="visually-hidden" role="status">
        {news}
      </div>
    </div>
  );
}
