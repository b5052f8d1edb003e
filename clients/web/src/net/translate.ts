// Replaces the English in what the server sends, so that no other part of the page needs to know.
import { isMessage, type Message } from '@bufbuild/protobuf';
import type { Translator } from '../languages/phrases';
import { translator } from '../strings';
import type { Phrase } from './mashzal_pb';

const SUFFIX = 'Phrase';

/** Texts that are their own codes. Names that are sent back in calls must not be among them. */
const LABELS = new Set([
  'Machine.name',
  'Machine.summary',
  'Machine.hint',
  'Machine.lamps.label',
  'Machine.demos.label',
  'SettingInfo.label',
  'SettingInfo.help',
  'SettingInfo.switches',
  'RomRole.label',
  'RomRole.shortfall',
  'SlotInfo.label',
  'FormatInfo.label',
  'SpaceInfo.label',
  'Register.help',
  'Loaded.format',
]);

interface Field {
  holder: Record<string, unknown>;
  name: string;
  items: unknown[];
  isLabel: boolean;
}

/** The fields that are set, at all depths. `place` is the message's own, as in `Machine.lamps`. */
function* fieldsOf(message: Message, place = ''): Generator<Field> {
  const holder = message as Record<string, unknown>;
  const type = message.$typeName.replace('mashzal.', '');
  for (const [name, value] of Object.entries(holder)) {
    const items: unknown[] = [value ?? []].flat();
    const isLabel = LABELS.has(`${type}.${name}`) || LABELS.has(`${place}.${name}`);
    if (items.length > 0) yield { holder, name, items, isLabel };
    for (const item of items) {
      // A oneof wraps its message in an object.
      const inner = isMessage(item) ? item : (item as { value?: unknown }).value;
      if (isMessage(inner)) yield* fieldsOf(inner, `${type}.${name}`);
    }
  }
}

const isPhrase = ({ name }: Field) => name.endsWith(SUFFIX);

function translate(field: Field, by: Translator): void {
  const { holder, name, items } = field;
  const texts = items.map((item) =>
    field.isLabel ? by.label(item as string) : by.phrase(item as Phrase),
  );
  holder[name.replace(SUFFIX, '')] = Array.isArray(holder[name]) ? texts : texts[0];
}

/**
 * Keeps what happens on a connection in order, while the first message that has a phrase waits for
 * the rest of the catalogue.
 */
export class TranslationQueue {
  private readonly waiting: (() => void)[] = [];

  /** Translates the message in place, if there is one, and then acts. */
  add(message: Message | undefined, act: () => void): void {
    const fields = translator && message ? [...fieldsOf(message)] : [];
    const texts = fields.filter((field) => field.isLabel || isPhrase(field));
    this.waiting.push(() => {
      if (translator) for (const field of texts) translate(field, translator);
      act();
    });
    if (this.waiting.length > 1) return;
    if (translator && !translator.isComplete && texts.some(isPhrase))
      void translator.complete().then(() => this.flush());
    else this.flush();
  }

  private flush(): void {
    for (const act of this.waiting.splice(0)) act();
  }
}
