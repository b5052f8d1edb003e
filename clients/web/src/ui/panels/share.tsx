// Who is here and who types; for whoever governs the session, also links and publishing.
import { KeyboardAction, KeyboardMode, Role, type Sharing } from '../../net/mashzal_pb';
import { inBackground } from '../../state/notices';
import { updateSession, welcome } from '../../state/server';
import { toAddress } from '../../state/link';
import { strings } from '../../strings';
import { usePeople } from '../banners';
import { Copyable, Invitations, LoopbackWarning } from '../invitations';
import { Button, Checkbox, Section, Segments } from '../widgets';
import type { PanelProps } from './props';

const words = strings.share;
const MODES = [KeyboardMode.OPEN, KeyboardMode.LEASE, KeyboardMode.LOCKED];

function People({ client, session }: PanelProps) {
  const people = usePeople(client);
  const me = welcome.value?.person;
  const gives =
    client.holdsKeyboard || (client.canManage && client.keyboardMode !== KeyboardMode.OPEN);
  return (
    <Section title={words.here}>
      <ul class="roster">
        {people.map(({ id, name, role, asking }) => (
          <li key={id}>
            <span class="tag">{strings.roles[role]}</span>
            <div>
              {name} {id === me && words.you}
              <p>{id === session.holder ? words.holds : asking && words.asks}</p>
            </div>
            {gives && role >= Role.PLAYER && id !== session.holder && id !== me && (
              <Button
                label={words.giveTo(name)}
                text={words.give}
                onClick={() => client.call('keyboard', { action: KeyboardAction.GIVE, person: id })}
              />
            )}
          </li>
        ))}
      </ul>
    </Section>
  );
}

export function ShareTab(props: PanelProps) {
  const { client, session } = props;
  if (!client.canManage) return <People {...props} />;
  const { published = false, tryable = false } = session.sharing ?? {};
  const keyboard = client.keyboardMode;
  const set = (change: Partial<Omit<Sharing, '$typeName'>>) =>
    inBackground(
      client.inTurn(async () => {
        const sharing = { ...client.session.sharing, $typeName: undefined, ...change };
        updateSession(await client.call('setSharing', { sharing }));
      }),
    );
  const isPupils = session.room && session.room !== session.id;
  return (
    <>
      <Section title={words.invite}>
        <p>{words.inviteHelp}</p>
        <Invitations
          session={session.id}
          offers={[
            [Role.SPECTATOR, words.forSpectators],
            [Role.PLAYER, words.forPlayers],
          ]}
        />
      </Section>
      <Section title={words.whoTypes}>
        <Segments
          label={words.whoTypes}
          options={MODES}
          value={keyboard}
          nameOf={(mode) => words.modes[mode]}
          onChange={(mode) => set({ keyboard: mode })}
        />
      </Section>
      <People {...props} />
      <Section title={words.audience}>
        <Checkbox label={words.tryable} checked={tryable} onChange={(on) => set({ tryable: on })} />
        {!isPupils && (
          <Checkbox
            label={words.publish}
            checked={published}
            onChange={(on) => set({ published: on })}
          />
        )}
        {published && (
          <>
            <Copyable label={words.publicLink} text={toAddress({ watch: session.id })} />
            <p>{words.bareLink}</p>
            <Copyable
              label={words.bareLink}
              text={toAddress({ watch: session.id, view: 'bare' })}
            />
            <LoopbackWarning />
          </>
        )}
      </Section>
    </>
  );
}
