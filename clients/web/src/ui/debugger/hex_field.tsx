import { useState } from 'preact/hooks';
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
  onChange: (value: number) => unknown;
}

/** A number that can be typed over. Return or leaving the field sets it, and Esc does not. */
export function HexField({ label, value, digits, before = value, tabIndex, onChange }: Props) {
  const [draft, setDraft] = useState<string>();
  const commit = () => {
    if (draft === undefined) return;
    setDraft(undefined);
    const typed = parseHex(draft, digits);
    if (typed === undefined) notify('error', strings.debug.notHex(draft, digits));
    else inBackground(Promise.resolve(onChange(typed)));
  };
  const changed = before !== value;
  return (
    <input
      class={`hex ${changed ? 'changed' : ''}`}
      style={{ '--digits': digits }}
      aria-label={label}
      title={`${label} = ${value}${changed ? ` · ${strings.debug.was(hex(before, digits))}` : ''}`}
      value={draft ?? hex(value, digits)}
      tabIndex={tabIndex}
      spellcheck={false}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onBlur={commit}
      onKeyDown={({ key }) => {
        if (key === 'Enter') commit();
        else if (key === 'Escape') setDraft(undefined);
      }}
    />
  );
}
