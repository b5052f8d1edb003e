// What is printed on a key of the user's own keyboard, which reads the same in every language.
const CAPS: Partial<Record<string, string>> = {
  Add: '+',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  Backquote: '`',
  Backslash: '\\',
  BracketLeft: '[',
  BracketRight: ']',
  Comma: ',',
  Control: 'Ctrl',
  Decimal: '.',
  Divide: '/',
  Equal: '=',
  Escape: 'Esc',
  IntlBackslash: '<>',
  Minus: '-',
  Multiply: '*',
  Period: '.',
  Quote: "'",
  Semicolon: ';',
  Slash: '/',
  Space: '␣',
  Subtract: '-',
};

/** `code` is a KeyboardEvent.code. Of two like keys, the right one is marked R. */
export function hostKeyLabel(code: string): string {
  const [, place, key = code, side] =
    /^(Key|Digit|Numpad)(.+)$/.exec(code) ?? /^()(Shift|Control|Alt)(Left|Right)$/.exec(code) ?? [];
  const cap = CAPS[key] ?? key;
  return place === 'Numpad' ? `Num ${cap}` : side === 'Right' ? `R ${cap}` : cap;
}
