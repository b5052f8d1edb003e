export const mebibytes = (bytes: number, unit = 'MiB') =>
  `${Number((bytes / 2 ** 20).toFixed(2))} ${unit}`;

/** Counts in Russian or Ukrainian, where a noun has a form for 1, for 2 to 4, and for the rest. */
export function counter(tag: string) {
  const rules = new Intl.PluralRules(tag);
  return (n: number, one: string, few: string, many: string) => {
    const forms: Partial<Record<string, string>> = { one, few };
    return `${n} ${forms[rules.select(n)] ?? many}`;
  };
}

export const count = (n: number, one: string, many = `${one}s`) => `${n} ${n === 1 ? one : many}`;
