// The lines above the screen: whose turn it is, what a spectator may try, and what is amiss.
import { KeyboardAction, KeyboardMode, Role, WarningKind, type Person } from '../net/mashzal_pb';
import { updateSession, trialSession, welcome } from '../state/server';
import type { SessionClient } from '../state/session_client';
import { formatTime, capitalize, strings } from '../strings';
import { useQuery } from './queries';
import { Banner, Button } from './widgets';

const words = strings.share;

/** The server says that the list has changed by sending the session again. */
export function usePeople(client: SessionClient): Person[] {
  const fetch = () => client.call('listPeople', {}).catch(() => undefined);
  return useQuery(fetch, [client.session])[0]?.people ?? [];
}

function KeyboardTurn({ client }: { client: SessionClient }) {
  const { holdsKeyboard, canManage, keyboardMode, session } = client;
  const people = usePeople(client);
  const act = (action: KeyboardAction, person?: number) =>
    client.call('keyboard', { action, person });

  const nameOf = (person?: Person) => person && (person.name || strings.roles[person.role]);
  const holder = nameOf(people.find(({ id }) => id === session.holder));
  const next = people.find(({ asking }) => asking);
  const waiting = people.some(({ id, asking }) => asking && id === welcome.value?.person);
  const leased = keyboardMode === KeyboardMode.LEASE;
  const unheld = leased ? words.free : words.locked;
  if (holdsKeyboard) {
    return (
      <Banner icon="keyboard" text={words.yours}>
        {next && (
          <Button
            class="primary"
            label={words.giveTo(nameOf(next) ?? '')}
            onClick={() => act(KeyboardAction.GIVE, next.id)}
          />
        )}
        <Button label={words.release} onClick={() => act(KeyboardAction.RELEASE)} />
      </Banner>
    );
  }
  return (
    <Banner
      icon={leased || holder ? 'keyboard' : 'lock'}
      text={holder ? words.theirs(holder) : unheld}
    >
      {canManage && <Button label={words.take} onClick={() => act(KeyboardAction.TAKE)} />}
      {!canManage && leased && (
        <Button
          class={waiting ? '' : 'primary'}
          label={waiting ? words.stopAsking : words.ask}
          onClick={() => act(waiting ? KeyboardAction.RELEASE : KeyboardAction.ASK)}
        />
      )}
    </Banner>
  );
}

const WARNINGS: Partial<Record<WarningKind, string>> = {
  [WarningKind.OLDER_REPLAY]: strings.session.warnings.olderReplay,
  [WarningKind.REPLAY_ENDS_DIFFERENTLY]: strings.session.warnings.replayEndsDifferently,
  [WarningKind.INPUTS_PLAYED_AGAIN]: strings.session.warnings.inputsPlayedAgain,
  [WarningKind.PAST_LOST]: strings.session.warnings.pastLost,
  [WarningKind.EARLIER_STATE]: strings.session.warnings.earlierState,
};

/** What an upgrade, or damage to the store, has done to the session. */
function SessionWarning({ client }: { client: SessionClient }) {
  const { warning } = client.session;
  if (!warning) return null;
  return (
    <Banner icon="disk" class="warning" text={WARNINGS[warning.kind] ?? capitalize(warning.text)}>
      {client.hasRole(Role.PLAYER) && (
        <Button label={strings.dismiss} onClick={() => client.call('dismissWarning', {})} />
      )}
    </Banner>
  );
}

export function Banners({ client }: { client: SessionClient }) {
  const { storeTrouble, holder, sharing, endsUnixSeconds } = client.session;
  const plays = client.hasRole(Role.PLAYER);
  const tryIt = async () => {
    const { session } = await client.call('trySession', {});
    if (!session) return;
    updateSession(session);
    trialSession.value = session.id;
  };
  return (
    <>
      <SessionWarning client={client} />
      {plays && storeTrouble && (
        <Banner
          icon="disk"
          class="warning"
          text={`${strings.session.notStored}. ${capitalize(storeTrouble)}`}
        />
      )}
      {plays && (holder > 0 || client.keyboardMode !== KeyboardMode.OPEN) && (
        <KeyboardTurn client={client} />
      )}
      {!plays && sharing?.tryable && (
        <Banner icon="fork" text={words.tryHelp}>
          <Button class="primary" label={words.tryIt} onClick={tryIt} />
        </Banner>
      )}
      {client.id === trialSession.value && (
        <Banner icon="fork" text={words.trying(formatTime(endsUnixSeconds))}>
          <Button label={words.stopTrying} onClick={() => (trialSession.value = '')} />
        </Banner>
      )}
    </>
  );
}
