// The side panel. Each tab names the least role that has a use for it.
import { useState } from 'preact/hooks';
import { Role } from '../../net/mashzal_pb';
import { may } from '../../state/hall';
import { strings } from '../../strings';
import { Segments } from '../widgets';
import { MediaTab } from './media';
import type { PanelProps } from './props';
import { SettingsTab } from './settings';
import { ShareTab } from './share';
import { StartTab } from './start';

const FIRST = { label: strings.tabs.start, role: Role.PLAYER, Body: StartTab };
const TABS = [
  FIRST,
  { label: strings.tabs.media, role: Role.PLAYER, Body: MediaTab },
  { label: strings.tabs.settings, role: Role.OWNER, Body: SettingsTab },
  { label: strings.tabs.share, role: Role.OWNER, Body: ShareTab },
];

export function Panel(props: PanelProps) {
  const [tab, setTab] = useState(FIRST);
  return (
    <aside class="panel">
      <Segments
        label={strings.tools.panel}
        options={TABS.filter(({ role }) => may(role))}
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
