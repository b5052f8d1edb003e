// The page's words in the user's language, which is chosen once, as the page loads.
import { bg } from './languages/bg';
import { en } from './languages/en';
import { ru } from './languages/ru';
import { uk } from './languages/uk';
import { stored } from './state/storage';

const ENGLISH = { tag: 'en', name: 'English', strings: en };
export const LANGUAGES = [
  ENGLISH,
  { tag: 'bg', name: 'Български', strings: bg },
  { tag: 'ru', name: 'Русский', strings: ru },
  { tag: 'uk', name: 'Українська', strings: uk },
];

const withTag = (wanted: string) => LANGUAGES.find(({ tag }) => tag === wanted.split('-')[0]);
const chosen = stored<string>('localStorage', 'language', '');

export const language =
  [chosen.value, ...navigator.languages].map(withTag).find(Boolean) ?? ENGLISH;
export const { strings } = language;

export function setLanguage({ tag }: typeof language): void {
  chosen.value = tag;
  location.reload();
}

/** The server's phrases begin in lower case. One that begins with a file's name is left alone. */
export function capitalize(phrase: string): string {
  return phrase.replace(/^\p{Ll}(?=\p{Ll}* )/u, (first) => first.toUpperCase());
}

/** A time of day, with the date unless that is today's. */
export function formatTime(unixSeconds: bigint | number): string {
  const time = new Date(Number(unixSeconds) * 1000);
  const isToday = time.toDateString() === new Date().toDateString();
  const date = isToday ? {} : ({ day: 'numeric', month: 'short' } as const);
  return time.toLocaleString(language.tag, {
    ...date,
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
  });
}
