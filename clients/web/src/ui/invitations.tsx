// Making and revoking links: a session's, or with no session those of teachers.
import { useState } from 'preact/hooks';
import { Role, type Invitation } from '../net/mashzal_pb';
import { call } from '../state/server';
import { toAddress } from '../state/link';
import { formatTime, strings } from '../strings';
import { copy } from './actions';
import type { IconName } from './icons';
import { LIST_POLL_MS, useQuery } from './queries';
import { Button, Select } from './widgets';

const words = strings.share;
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;
const HOUR_SECONDS = 3600;
/** In hours; 0 is for ever. */
const LIFETIMES = [0, 1, 24, 168];

const ICONS: Partial<Record<Role, IconName>> = {
  [Role.SPECTATOR]: 'eye',
  [Role.PLAYER]: 'keyboard',
  [Role.TEACHER]: 'board',
};

export function LoopbackWarning() {
  return LOOPBACK.test(location.hostname) ? <p>{words.loopback}</p> : null;
}

export function Copyable({ label, text }: { label: string; text: string }) {
  return (
    <div class="row">
      <input
        readOnly
        value={text}
        aria-label={label}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <Button icon="copy" label={strings.copy} onClick={() => copy(text)} />
    </div>
  );
}

/** Only links of the offered roles are listed, so that nobody locks themselves out by a click. */
export function Invitations({ session, offers }: { session: string; offers: [Role, string][] }) {
  const [label, setLabel] = useState('');
  const [hours, setHours] = useState(0);
  const [made, setMade] = useState<Invitation>();
  const [list, refresh] = useQuery(
    () => call(session, 'listInvitations', {}),
    [session],
    LIST_POLL_MS,
  );
  const given = list?.invitations.filter(({ role }) => offers.some(([ours]) => ours === role));
  const invite = async (role: Role) => {
    const seconds = hours * HOUR_SECONDS;
    setMade(await call(session, 'invite', { role, label: label.trim(), seconds }));
    setLabel('');
    refresh();
  };
  const revoke = (invitation: string) => call(session, 'revoke', { invitation }).finally(refresh);

  return (
    <>
      <input
        value={label}
        placeholder={words.label}
        aria-label={words.label}
        onInput={({ currentTarget }) => setLabel(currentTarget.value)}
      />
      <Select
        label={words.lifetime}
        options={LIFETIMES}
        value={hours}
        nameOf={words.lifetimeOf}
        onChange={setHours}
      />
      {offers.map(([role, text]) => (
        <Button icon={ICONS[role]} label={text} onClick={() => invite(role)} />
      ))}
      {made && given?.some(({ id }) => id === made.id) && (
        <div class="new-link">
          <Copyable label={words.link} text={toAddress({ token: made.token })} />
          <p>{words.shownOnce}</p>
          <LoopbackWarning />
        </div>
      )}
      <ul class="roster" aria-label={words.given}>
        {given?.map(({ id, role, label, expiresUnixSeconds }) => (
          <li key={id}>
            <span class="tag">{strings.roles[role]}</span>
            <div>
              {label}
              {expiresUnixSeconds > 0 && <p>{words.until(formatTime(expiresUnixSeconds))}</p>}
            </div>
            <Button label={words.revoke} onClick={() => revoke(id)} />
          </li>
        ))}
      </ul>
    </>
  );
}
