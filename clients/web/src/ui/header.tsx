import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import { Role } from '../net/mashzal_pb';
import { may, welcome } from '../state/hall';
import { dark } from '../state/preferences';
import { strings } from '../strings';
import { Icon } from './icons';
import { IconButton } from './widgets';

/** The top of every view. `title` also names the browser's tab. */
export function Header({ title, children }: { title?: string; children?: ComponentChildren }) {
  useEffect(() => {
    document.title = title ? `${title} · ${strings.product}` : strings.product;
  }, [title]);
  const leads = title && may(Role.ADMIN);
  const role = welcome.value && strings.roles[welcome.value.role];
  return (
    <header class={`header ${title ? 'titled' : ''}`}>
      <a class="brand" href={leads ? '#' : undefined} title={leads ? strings.toLobby : undefined}>
        {leads && <Icon name="back" />}
        <img src="icon.svg" alt="" />
        <span>{strings.product}</span>
      </a>
      {title && <h1>{title}</h1>}
      <div class="row end">
        {children}
        {role && <span class="tag">{role}</span>}
        <IconButton
          icon={dark.value ? 'sun' : 'moon'}
          label={dark.value ? strings.toLight : strings.toDark}
          onClick={() => (dark.value = !dark.value)}
        />
      </div>
    </header>
  );
}
