// The side panel. Each tab names the least role that has a use for it.
import type { FunctionComponent } from 'preact';
import { useState } from 'preact/hooks';
import { Role } from '../../net/mashzal_pb';
import { strings } from '../../strings';
import { DebuggerTab } from '../debugger/debugger';
import { Segments } from '../widgets';
import { LibraryTab } from './library';
import { MediaTab } from './media';
import type { PanelProps } from './props';
import { SettingsTab } from './settings';
import { ShareTab } from './share';
import { StartTab } from './start';

interface Tab {
  label: string;
  role: Role;
  Body: FunctionComponent<PanelProps>;
}

const FIRST: Tab = { label: strings.tabs.start, role: Role.PLAYER, Body: StartTab };
const TABS: Tab[] = [
  FIRST,
  { label: strings.tabs.media, role: Role.PLAYER, Body: MediaTab },
  { label: strings.tabs.library, role: Role.PLAYER, Body: LibraryTab },
  { label: strings.tabs.debugger, role: Role.PLAYER, Body: DebuggerTab },
  { label: strings.tabs.settings, role: Role.OWNER, Body: SettingsTab },
  { label: strings.tabs.share, role: Role.PLAYER, Body: ShareTab },
];

export function Panel(props: PanelProps) {
  const [tab, setTab] = useState(FIRST);
  return (
    <aside class={`panel ${tab.Body === DebuggerTab ? 'debugger' : ''}`}>
      <Segments
        label={strings.tools.panel}
        options={TABS.filter(({ role }) => props.client.hasRole(role))}
        value={tab}
        nameOf={({ label }) => label}
        onChange={setTab}
      />
      <div class="tab" key={tab.label}>
        <tab.Body {...props} />
      </div>
    </aside>
  );
}
