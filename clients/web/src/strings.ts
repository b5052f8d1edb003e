// The page's words in the user's language, which is chosen once, as the page loads.
import { en, type Strings } from './languages/en';
import { Translator, type Catalogue } from './languages/phrases';
import { stored } from './state/storage';

const ENGLISH = { tag: 'en', name: 'English' };
export const LANGUAGES = [
  ENGLISH,
  { tag: 'bg', name: 'Български' },
  { tag: 'ru', name: 'Русский' },
  { tag: 'uk', name: 'Українська' },
];

/** What build.js makes for each language but English. */
interface LanguagePack {
  strings: Strings;
  labels: Catalogue;
}

const withTag = (wanted: string) => LANGUAGES.find(({ tag }) => tag === wanted.split('-')[0]);
const chosen = stored<string>('localStorage', 'language', '');
const wanted = [chosen.value, ...navigator.languages].map(withTag).find(Boolean) ?? ENGLISH;

const LOAD_MS = 10_000;

/** If a file does not come, the page still works, in English. */
function load<T>(name: string): Promise<T | undefined> {
  const file = import(new URL(`${name}.js`, import.meta.url).href) as Promise<T>;
  const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, LOAD_MS));
  return Promise.race([file.catch(() => undefined), timeout]);
}

const loadMessages = async () =>
  (await load<{ default: Catalogue }>(`${wanted.tag}-messages`))?.default;

const pack = wanted === ENGLISH ? undefined : await load<LanguagePack>(wanted.tag);

export const language = pack ? wanted : ENGLISH;
export const strings = pack?.strings ?? en;
/** For the server's texts. English needs none. */
export const translator = pack && new Translator(language.tag, pack.labels, loadMessages);

/** For a name that calls need as the server gave it, such as a key's or a setting's choice. */
export const displayName = (name: string) => translator?.label(name) ?? name;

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
