// A check's results as CSV in the user's language. The server's own table is English.
import type { Report } from '../../net/mashzal_pb';
import type { Contents } from '../../state/files';
import { displayName, strings, translator } from '../../strings';

const BYTE_ORDER_MARK = '\uFEFF';

/** A spreadsheet would take a cell that begins with one of these signs for a formula. */
const cell = (text: string) => `"${text.replace(/^[=+\-@\t\r\n]/, "'$&").replaceAll('"', '""')}"`;

export function resultsTable({ outcomes, file }: Report): Contents | undefined {
  if (!translator || !file) return file;
  const { passed, failed } = strings.room;
  const rows = [
    ['Pupil', 'Result', 'Detail'].map(displayName),
    ...outcomes.map(({ name, ok, detail }) => [name, ok ? passed : failed, detail]),
  ];
  const text = rows.map((row) => `${row.map(cell).join(',')}\r\n`).join('');
  return { name: file.name, contents: new TextEncoder().encode(BYTE_ORDER_MARK + text) };
}
