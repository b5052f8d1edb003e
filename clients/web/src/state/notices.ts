// Short messages in the corner of the page.
import { signal } from '@preact/signals';
import { sentence } from '../strings';

export interface Notice {
  kind: 'note' | 'warning' | 'error';
  text: string;
}

const SHOWN_MS = { note: 5000, warning: 12_000, error: 12_000 };
const MOST_SHOWN = 4;

export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function notify(kind: Notice['kind'], text: string): void {
  const notice = { kind, text: sentence(text) };
  const others = notices.peek().filter((other) => other.text !== notice.text);
  notices.value = [...others, notice].slice(-MOST_SHOWN);
  setTimeout(() => dismiss(notice), SHOWN_MS[kind]);
}

/** The user has said no to a question on the way, and needs no telling. */
export class Declined extends Error {}

export function notifyFailure(error: unknown): void {
  if (error instanceof Declined) return;
  notify('error', error instanceof Error ? error.message : String(error));
}

/** Lets work go on by itself, and tells the user if it fails. */
export function launch(work: Promise<unknown>): void {
  work.catch(notifyFailure);
}
