import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { inBackground } from '../state/notices';
import { Icon, type IconName } from './icons';

interface ButtonProps {
  label: string;
  /** Shown in place of the label, which then only names the button. Empty leaves the icon alone. */
  text?: string;
  icon?: IconName;
  class?: string;
  pressed?: boolean;
  disabled?: boolean;
  /** Every click counts. Other buttons ignore a double click's second, and any while they work. */
  repeats?: boolean;
  /** If it returns a promise, a failure is shown to the user. */
  onClick: () => unknown;
}

/** Runs work, shows its failure, and says whether it is under way. */
function useWork(): [boolean, (work: () => unknown) => void] {
  const [busy, setBusy] = useState(false);
  const run = (work: () => unknown) => {
    setBusy(true);
    inBackground(Promise.resolve(work()).finally(() => setBusy(false)));
  };
  return [busy, run];
}

export function Button({
  label,
  text = label,
  icon,
  pressed,
  repeats,
  onClick,
  ...rest
}: ButtonProps) {
  const name = text === label ? undefined : label;
  const [busy, run] = useWork();
  return (
    <button
      type="button"
      class={`button ${text ? '' : 'bare'} ${rest.class ?? ''}`}
      title={name}
      aria-label={name}
      aria-pressed={pressed}
      aria-busy={busy}
      disabled={rest.disabled}
      onClick={({ detail }) => {
        if (repeats || (!busy && detail < 2)) run(onClick);
      }}
    >
      {icon && <Icon name={icon} />}
      {text && <span>{text}</span>}
    </button>
  );
}

export function IconButton(props: ButtonProps & { icon: IconName }) {
  return <Button {...props} text="" />;
}

export function Section({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <section class="section">
      <h3>{title}</h3>
      {children}
    </section>
  );
}

/** Disables every control in it unless `when` holds. It takes no part in the layout. */
export function Enabled({ when, children }: { when: boolean; children: ComponentChildren }) {
  return (
    <fieldset role="none" disabled={!when}>
      {children}
    </fieldset>
  );
}

interface BannerProps {
  icon: IconName;
  text: string;
  class?: string;
  /** Buttons. */
  children?: ComponentChildren;
}

export function Banner({ icon, text, children, ...rest }: BannerProps) {
  return (
    <div class={`banner ${rest.class ?? ''}`}>
      <Icon name={icon} />
      <p role="status">{text}</p>
      <div class="row">{children}</div>
    </div>
  );
}

interface FormProps {
  class: string;
  /** It is not called again while its promise is pending. */
  onSubmit: (fields: FormData) => unknown;
  children: ComponentChildren;
}

export function Form({ onSubmit, ...rest }: FormProps) {
  const [busy, run] = useWork();
  return (
    <form
      {...rest}
      onSubmit={(event) => {
        event.preventDefault();
        const fields = new FormData(event.currentTarget);
        if (!busy) run(() => onSubmit(fields));
      }}
    />
  );
}

export function Field({ label, ...input }: { label: string } & JSX.IntrinsicElements['input']) {
  const field = useRef<HTMLInputElement>(null);
  // A browser heeds `autofocus` only once for a page, and not if another field has the focus.
  useLayoutEffect(() => {
    if (input.autofocus) field.current?.focus();
  }, [input.autofocus]);
  return (
    <label class="field">
      {label}
      <input ref={field} autocomplete="off" {...input} />
    </label>
  );
}

/** It shows `checked`, whatever was last clicked. */
export function Checkbox(props: {
  label: string;
  checked: boolean;
  onChange: (on: boolean) => void;
}) {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={props.checked}
        onClick={(event) => {
          event.preventDefault();
          props.onChange(!props.checked);
        }}
      />
      {props.label}
    </label>
  );
}

interface ChoiceProps<T> {
  label: string;
  options: readonly T[];
  value: T;
  nameOf?: (option: T) => string;
  onChange: (option: T) => void;
}

/** A few options side by side. It shows `value`, whatever was last clicked. */
export function Segments<T>({ label, options, value, nameOf = String, onChange }: ChoiceProps<T>) {
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map((option) => (
        <button type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {nameOf(option)}
        </button>
      ))}
    </div>
  );
}

/** The same as a drop-down list. A `value` that is not among the options is added to them. */
export function Select<T>({ label, options, value, nameOf = String, onChange }: ChoiceProps<T>) {
  const all = options.includes(value) ? options : [value, ...options];
  const shown = all.indexOf(value);
  return (
    <select
      aria-label={label}
      title={label}
      value={shown}
      onChange={({ currentTarget }) => {
        const chosen = all[currentTarget.selectedIndex];
        currentTarget.selectedIndex = shown;
        if (chosen !== undefined) onChange(chosen);
      }}
    >
      {all.map((option, index) => (
        <option value={index}>{nameOf(option)}</option>
      ))}
    </select>
  );
}

type Events = WindowEventMap & DocumentEventMap;

/** Listens on the window while the component lives. Events from the document bubble up to it. */
export function useEvent<K extends keyof Events>(type: K, handle: (event: Events[K]) => void) {
  const latest = useRef(handle);
  latest.current = handle;
  useEffect(() => {
    const listener = (event: Event) => latest.current(event as Events[K]);
    addEventListener(type, listener);
    return () => removeEventListener(type, listener);
  }, [type]);
}

export function useMediaQuery(query: string): boolean {
  const [matches, setMatches] = useState(() => matchMedia(query).matches);
  useEffect(() => {
    const list = matchMedia(query);
    list.onchange = () => setMatches(list.matches);
    return () => (list.onchange = null);
  }, [query]);
  return matches;
}

/** Takes files dropped anywhere on the page. Returns the element that they hover over, if any. */
export function useDrop(take: (files: File[], on: Element) => Promise<void>): Element | undefined {
  const [over, setOver] = useState<Element>();
  useEvent('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setOver(event.target as Element);
  });
  useEvent('dragleave', (event) => {
    if (event.target === over) setOver(undefined);
  });
  useEvent('drop', (event) => {
    setOver(undefined);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    inBackground(take([...event.dataTransfer.files], event.target as Element));
  });
  return over;
}

/** The value of `data-NAME` on the element or the nearest ancestor that has one. */
export function closestData(element: Element | undefined, name: string): string | undefined {
  return element?.closest<HTMLElement>(`[data-${name}]`)?.dataset[name];
}
