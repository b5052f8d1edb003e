// Short messages in the corner of the page.
import { signal } from '@preact/signals';
import { capitalize } from '../strings';

export interface Notice {
  kind: 'note' | 'warning' | 'error';
  text: string;
  /** Takes back what the text tells of. */
  undo?: () => Promise<void>;
  /** The next step that the text suggests. */
  offer?: { label: string; accept: () => Promise<void> };
}

const SHOWN_MS = { note: 5000, warning: 12_000, error: 12_000 };
const BUTTON_SHOWN_MS = 30_000;
const MOST_SHOWN = 4;

export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function notify(
  kind: Notice['kind'],
  text: string,
  undo?: Notice['undo'],
  offer?: Notice['offer'],
): Notice {
  const notice = { kind, text: capitalize(text), undo, offer };
  const others = notices.peek().filter((other) => other.text !== notice.text);
  notices.value = [...others, notice].slice(-MOST_SHOWN);
  setTimeout(() => dismiss(notice), (undo ?? offer) ? BUTTON_SHOWN_MS : SHOWN_MS[kind]);
  return notice;
}

/** The user cancelled a confirmation. It ends the action, and is not shown as an error. */
export class Declined extends Error {}

export function notifyFailure(error: unknown): void {
  if (error instanceof Declined) return;
  notify('error', error instanceof Error ? error.message : String(error));
}

/** For a promise that no one awaits: shows its failure to the user. */
export function inBackground(work: Promise<unknown>): void {
  work.catch(notifyFailure);
}
