// Files and text on their way between the user's computer and the page.
import { computed, effect, signal } from '@preact/signals';
import type { File as WireFile } from '../net/mashzal_pb';
import { strings } from '../strings';
import { incoming, unsentBytes, welcome } from './server';

const PROGRESS_MS = 100;
/** A shorter message is a picture or a list, and gets no progress bar. */
const DOWNLOAD_BYTES = 128 << 10;

export type Contents = Pick<WireFile, 'name' | 'contents'>;

/** The upload under way. `done` runs from 0 to 1, when the last byte has reached the server. */
export const upload = signal<{ name: string; done: number } | undefined>();

/** The download under way, in bytes. One that is over at once never shows. */
export const downloadProgress = signal<{ done: number; total: number } | undefined>();

const isDownloading = computed(() => (incoming.value?.total ?? 0) >= DOWNLOAD_BYTES);
effect(() => {
  if (!isDownloading.value) return undefined;
  const timer = setInterval(() => (downloadProgress.value = incoming.value), PROGRESS_MS);
  return () => {
    clearInterval(timer);
    downloadProgress.value = undefined;
  };
});

const beginsWith =
  (magic: string) =>
  ({ contents }: Contents) =>
    String.fromCharCode(...contents.subarray(0, magic.length)) === magic;

export const isSnapshot = beginsWith('MASHSNAP');
export const isReplay = beginsWith('MASHPLAY');

const sum = (sizes: number[]) => sizes.reduce((a, b) => a + b, 0);
const namesOf = (files: { name: string }[]) => files.map(({ name }) => name).join(', ');

/** Refuses what the server would, before it is read or sent. The parts of a set sort by name. */
export async function readFiles(files: File[]): Promise<Contents[]> {
  const size = sum(files.map((file) => file.size));
  const limit = welcome.value?.limits?.fileBytes ?? Infinity;
  if (size > limit) throw new Error(strings.errors.tooLarge(namesOf(files), size, limit));
  const sorted = [...files].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  return Promise.all(
    sorted.map(async (file) => {
      const contents = await file.arrayBuffer().catch(() => {
        throw new Error(strings.errors.unreadable(file.name));
      });
      return { name: file.name, contents: new Uint8Array(contents) };
    }),
  );
}

/** Shows progress while `request`, which carries `files`, is on its way. */
export async function withProgress<T>(files: Contents[], request: Promise<T>): Promise<T> {
  const size = sum(files.map(({ contents }) => contents.length)) || 1;
  const timer = setInterval(() => {
    upload.value = { name: namesOf(files), done: Math.max(0, 1 - unsentBytes() / size) };
  }, PROGRESS_MS);
  try {
    return await request;
  } finally {
    clearInterval(timer);
    upload.value = undefined;
  }
}

/** Resolves to no files if the user declines. Nothing is filtered: contents count, not names. */
export function pickFiles(multiple = false): Promise<File[]> {
  return new Promise((resolve) => {
    const input = Object.assign(document.createElement('input'), { type: 'file', multiple });
    const done = () => resolve([...(input.files ?? [])]);
    input.onchange = input.oncancel = done;
    // Older browsers tell of no cancellation, but the page gets no click while the picker is open.
    addEventListener('pointerdown', done, { once: true });
    input.click();
  });
}

export function download({ name, contents }: Contents): void {
  const href = URL.createObjectURL(new Blob([contents.slice()]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Says whether it worked. There is no navigator.clipboard on plain http. */
export function copyText(text: string): boolean {
  const fill = (event: ClipboardEvent) => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  document.addEventListener('copy', fill);
  // eslint-disable-next-line @typescript-eslint/no-deprecated
  const copied = document.execCommand('copy');
  document.removeEventListener('copy', fill);
  return copied;
}
