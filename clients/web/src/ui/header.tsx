import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { anonymous, welcome } from '../state/server';
import { toFragment, type Link } from '../state/link';
import { dark } from '../state/preferences';
import { LANGUAGES, language, setLanguage, strings } from '../strings';
import { Icon } from './icons';
import { IconButton, Select } from './widgets';

interface Props {
  /** It also names the browser's tab. */
  title?: string;
  back?: Link;
  /** In place of the role's name. */
  tag?: string;
  children?: ComponentChildren;
}

/** The top of every view. */
export function Header({ title, back, tag, children }: Props) {
  useEffect(() => {
    document.title = title ? `${title} · ${strings.product}` : strings.product;
  }, [title]);
  const role = tag ?? (!anonymous.value && welcome.value && strings.roles[welcome.value.role]);
  return (
    <header class={`header ${title ? 'titled' : ''}`}>
      <a
        class="brand"
        href={back && toFragment(back)}
        title={back && (back.room ? strings.room.toWall : strings.toLobby)}
      >
        {back && <Icon name="back" />}
        <img src="icon.svg" alt="" />
        <span>{strings.product}</span>
      </a>
      {title && <h1>{title}</h1>}
      <div class="row end">
        {children}
        {role && <span class="tag">{role}</span>}
        <span class="button bare language">
          <Icon name="globe" />
          <Select
            label={strings.language}
            options={LANGUAGES}
            value={language}
            nameOf={({ name }) => name}
            onChange={setLanguage}
          />
        </span>
        <IconButton
          icon={dark.value ? 'sun' : 'moon'}
          label={dark.value ? strings.toLight : strings.toDark}
          onClick={() => (dark.value = !dark.value)}
        />
      </div>
    </header>
  );
}
