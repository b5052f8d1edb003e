import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hex, parseHex } from '../../state/hex';
import { inBackground, notify } from '../../state/notices';
import { strings } from '../../strings';

interface Props {
  label: string;
  value: number;
  digits: number;
  /** Its value before the last step; a change is marked. */
  before?: number;
  tabIndex?: number;
  readOnly?: boolean;
  onChange: (value: number) => unknown;
}

/** A number that can be typed over. Return or leaving the field sets it, and Esc does not. */
export function HexField({ label, value, digits, before = value, onChange, ...rest }: Props) {
  const field = useRef<HTMLInputElement>(null);
  // Not state: a dialog that Return opens takes the focus before the next render.
  const draft = useRef<string>();
  const [, redraw] = useState({});
  const setDraft = (text?: string) => {
    draft.current = text;
    redraw({});
  };
  const commit = () => {
    const text = draft.current;
    if (text === undefined) return;
    setDraft(undefined);
    const typed = parseHex(text, digits);
    if (typed === undefined) notify('error', strings.debug.notHex(text, digits));
    else inBackground(Promise.resolve(onChange(typed)));
  };
  // Until typing begins the whole value stays selected, also when it changes, so a key replaces it.
  const selectAll = () => {
    if (draft.current === undefined && document.activeElement === field.current)
      field.current?.select();
  };
  useLayoutEffect(selectAll);

  const changed = before !== value;
  return (
    <input
      {...rest}
      ref={field}
      class={`hex ${changed ? 'changed' : ''}`}
      style={{ '--digits': digits }}
      aria-label={label}
      title={`${label} = ${value}${changed ? ` · ${strings.debug.was(hex(before, digits))}` : ''}`}
      value={draft.current ?? hex(value, digits)}
      spellcheck={false}
      autocomplete="off"
      onFocus={selectAll}
      onClick={selectAll}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onBlur={commit}
      onKeyDown={(event) => {
        if (event.key === 'Escape') setDraft(undefined);
        if (event.key !== 'Enter') return;
        // Or else the same key would press the first button of a dialog that opens now.
        event.preventDefault();
        commit();
      }}
    />
  );
}
