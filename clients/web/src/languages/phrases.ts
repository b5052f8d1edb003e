// The server's texts in the user's language. docs/internals/translations.md tells how they get here.
import type { Phrase } from '../net/mashzal_pb';

/** Translations by the `keyOf` their codes. */
export type Catalogue = Partial<Record<string, string>>;

/** The order of the forms in `{1|байт|байта|байтов}`. The last form serves for all others. */
const PLURAL_FORMS = ['one', 'few'];

/** FNV-1a. A catalogue with these keys is a third smaller than one that repeats the English. */
export function keyOf(code: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < code.length; at++) hash = Math.imul(hash ^ code.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

export class Translator {
  private readonly plurals: Intl.PluralRules;

  /** Whether the catalogue has more than the labels. */
  isComplete = false;

  constructor(
    tag: string,
    private readonly catalogue: Catalogue,
    private readonly loadMessages: () => Promise<Catalogue | undefined>,
  ) {
    this.plurals = new Intl.PluralRules(tag);
  }

  /** Adds the messages, which no first screen needs. If they do not come, they stay English. */
  async complete(): Promise<void> {
    Object.assign(this.catalogue, await this.loadMessages());
    this.isComplete = true;
  }

  /** For a text that is its own code. One that the catalogue lacks stays English. */
  label(english: string): string {
    return this.catalogue[keyOf(english)] ?? english;
  }

  phrase({ code, arguments: parts, verbatim }: Phrase): string {
    const values = parts.map((part) => this.phrase(part));
    if (!code) return verbatim + values.join('');
    const fill = (place: string, number: string, forms?: string) => {
      const value = values[Number(number) - 1] ?? place;
      return forms === undefined ? value : this.formAfter(Number(value), forms.split('|'));
    };
    return this.label(code).replace(/\{(\d+)(?:\|([^{}]*))?\}/g, fill);
  }

  private formAfter(count: number, forms: string[]): string {
    return forms.at(PLURAL_FORMS.indexOf(this.plurals.select(count))) ?? '';
  }
}
