// Links for spectators and players.
import { useEffect, useState } from 'preact/hooks';
import { Role, type Invitation } from '../../net/mashzal_pb';
import { toFragment } from '../../state/link';
import { launch } from '../../state/notices';
import { strings } from '../../strings';
import { copy } from '../flows';
import { Button, Section } from '../widgets';
import type { PanelProps } from './props';

const words = strings.share;
const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

function NewLink({ token }: { token: string }) {
  const link = new URL(toFragment({ token }), location.href).href;
  return (
    <div class="new-link">
      <div class="row">
        <input
          readOnly
          value={link}
          aria-label={words.link}
          onFocus={({ currentTarget }) => currentTarget.select()}
        />
        <Button class="primary" icon="copy" label={strings.copy} onClick={() => copy(link)} />
      </div>
      <p>{words.shownOnce}</p>
      {LOOPBACK.test(location.hostname) && <p>{words.loopback}</p>}
    </div>
  );
}

export function ShareTab({ remote }: PanelProps) {
  const [label, setLabel] = useState('');
  const [made, setMade] = useState<Invitation>();
  const [given, setGiven] = useState<Invitation[]>([]);

  // The owner's own token is left out, so that nobody locks themselves out by a click.
  const refresh = async () => {
    const { invitations } = await remote.call('listInvitations', {});
    setGiven(invitations.filter(({ role }) => role < Role.OWNER));
  };
  useEffect(() => launch(refresh()), [remote]);
  const invite = async (role: Role) => {
    setMade(await remote.call('invite', { role, label: label.trim() }));
    setLabel('');
    await refresh();
  };
  const revoke = async (invitation: string) => {
    await remote.call('revoke', { invitation });
    await refresh();
  };

  return (
    <>
      <Section title={words.invite}>
        <p>{words.inviteHelp}</p>
        <input
          value={label}
          placeholder={words.label}
          aria-label={words.label}
          onInput={({ currentTarget }) => setLabel(currentTarget.value)}
        />
        <Button icon="eye" label={words.forSpectators} onClick={() => invite(Role.SPECTATOR)} />
        <Button icon="keyboard" label={words.forPlayers} onClick={() => invite(Role.PLAYER)} />
        {made && given.some(({ id }) => id === made.id) && <NewLink token={made.token} />}
      </Section>
      {given.length > 0 && (
        <Section title={words.given}>
          <ul class="invitations">
            {given.map(({ id, role, label }) => (
              <li key={id}>
                <span class="tag">{strings.roles[role]}</span>
                <span>{label}</span>
                <Button label={words.revoke} onClick={() => revoke(id)} />
              </li>
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
