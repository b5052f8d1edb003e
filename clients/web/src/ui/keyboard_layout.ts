// Where the keys of the on-screen keyboard go: as on the machine, or rearranged for a phone.
import type { KeyInfo } from '../net/mashzal_pb';

/** The side of a plain key, in the descriptor's units. */
export const KEY_SIZE = 4;

const COMPACT_COLUMNS = 13;
const COMPACT_WIDTH = COMPACT_COLUMNS * KEY_SIZE;
/** A row of the machine's with fewer character keys is no row for typing. */
const LEAST_TYPING_KEYS = 8;
const ARROW_CODES = ['ArrowLeft', 'ArrowUp', 'ArrowDown', 'ArrowRight'];
const BOTTOM_CODES = ['Escape', 'Space', 'Backspace', 'Enter'];
const SPACE_WEIGHT = 3;

export type Place = Pick<KeyInfo, 'x' | 'y' | 'width'>;

export interface Layout {
  /** One is shown at a time. Keys that stay in view are on all of them. */
  pages: KeyInfo[][];
  /** The place of the button that turns the page, if there are several. */
  pageButton?: Place;
}

export function extentOf(keys: Place[]): { width: number; height: number } {
  return {
    width: Math.max(KEY_SIZE, ...keys.map((key) => key.x + key.width)),
    height: Math.max(0, ...keys.map((key) => key.y)) + KEY_SIZE,
  };
}

/** Whether it gets a darker cap: its legend is a word or an arrow, not what it types. */
export function isSpecial({ modifier, legend }: KeyInfo): boolean {
  return modifier || /^\S{2}|^[←-⇿]/u.test(legend);
}

/** The character keys of each row, without a number pad that stands apart from them. */
function typingRows(keys: KeyInfo[]): KeyInfo[][] {
  const tops = [...new Set(keys.map(({ y }) => y))].sort((a, b) => a - b);
  const rows = tops.map((top) => {
    const row = keys.filter((key) => key.y === top && !isSpecial(key)).sort((a, b) => a.x - b.x);
    const left = row[0]?.x ?? 0;
    return row.filter(({ x }, at) => x === left + at * KEY_SIZE).slice(0, COMPACT_COLUMNS);
  });
  return rows.filter(({ length }) => length >= LEAST_TYPING_KEYS);
}

/** Spreads keys over a row, from `x` to its end. */
function spread(keys: KeyInfo[], row: number, x = 0): KeyInfo[] {
  const weightOf = (key: KeyInfo) => (key.hostCodes.includes('Space') ? SPACE_WEIGHT : 1);
  const unit = (COMPACT_WIDTH - x) / keys.reduce((sum, key) => sum + weightOf(key), 0);
  return keys.map((key) => {
    const placed = { ...key, x, y: row * KEY_SIZE, width: unit * weightOf(key) };
    x += placed.width;
    return placed;
  });
}

/**
 * Two pages, as on a phone's own keyboard: the rows for typing, and all other keys. Under both are
 * the modifiers and arrows, and then Esc, Space, Backspace and Return.
 */
export function compactLayout(keys: KeyInfo[]): Layout {
  const left = new Set(keys);
  const take = (wanted: KeyInfo[]) => wanted.filter((key) => left.delete(key));
  const withCodes = (codes: string[]) =>
    codes.flatMap((code) => keys.filter(({ hostCodes }) => hostCodes.includes(code)));

  const typing = typingRows(keys).map(take);
  const arrows = take([...keys.filter(({ modifier }) => modifier), ...withCodes(ARROW_CODES)]);
  const bottom = take(withCodes(BOTTOM_CODES));
  const perRow = Math.ceil(left.size / typing.length);
  const others = typing.map((_, row) => [...left].slice(row * perRow, (row + 1) * perRow));

  const pageButton = { x: 0, y: (typing.length + 1) * KEY_SIZE, width: 2 * KEY_SIZE };
  const common = [
    ...spread(arrows, typing.length),
    ...spread(bottom, typing.length + 1, pageButton.width),
  ];
  const pageOf = (rows: KeyInfo[][]) => [...rows.flatMap((row, at) => spread(row, at)), ...common];
  return { pages: [pageOf(typing), pageOf(others)], pageButton };
}
