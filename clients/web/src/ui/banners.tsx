// The lines above the screen: whose turn it is, what a spectator may try, and what is amiss.
import { useEffect } from 'preact/hooks';
import { KeyboardAction, KeyboardMode, Role, type Person } from '../net/mashzal_pb';
import { remember, trial, welcome } from '../state/server';
import type { Remote } from '../state/session_client';
import { moment, sentence, strings } from '../strings';
import { useAnswer } from './queries';
import { Banner, Button } from './widgets';

const words = strings.share;
const BEATS_PER_LEASE = 3;

/** The server says that the list has changed by sending the session again. */
export function usePeople(remote: Remote): Person[] {
  const fetch = () => remote.call('listPeople', {}).catch(() => undefined);
  return useAnswer(fetch, [remote.session])[0]?.people ?? [];
}

function Turn({ remote }: { remote: Remote }) {
  const { holdsKeyboard, governs, keyboardMode, session } = remote;
  const people = usePeople(remote);
  const act = (action: KeyboardAction, person?: number) =>
    remote.call('keyboard', { action, person });
  const leaseMs = (welcome.value?.limits?.leaseSeconds ?? 0) * 1000;
  useEffect(() => {
    if (!holdsKeyboard || !leaseMs) return undefined;
    const beat = () => void act(KeyboardAction.KEEP).catch(() => undefined);
    const timer = setInterval(beat, leaseMs / BEATS_PER_LEASE);
    return () => clearInterval(timer);
  }, [holdsKeyboard, leaseMs]);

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
      {governs && <Button label={words.take} onClick={() => act(KeyboardAction.TAKE)} />}
      {!governs && leased && (
        <Button
          class={waiting ? '' : 'primary'}
          label={waiting ? words.stopAsking : words.ask}
          onClick={() => act(waiting ? KeyboardAction.RELEASE : KeyboardAction.ASK)}
        />
      )}
    </Banner>
  );
}

export function Banners({ remote }: { remote: Remote }) {
  const { storeTrouble, holder, sharing, endsUnixSeconds } = remote.session;
  const plays = remote.may(Role.PLAYER);
  const tryIt = async () => {
    const { session } = await remote.call('trySession', {});
    if (!session) return;
    remember(session);
    trial.value = session.id;
  };
  return (
    <>
      {plays && storeTrouble && (
        <Banner
          icon="disk"
          class="warning"
          text={`${strings.session.notStored}. ${sentence(storeTrouble)}`}
        />
      )}
      {plays && (holder > 0 || remote.keyboardMode !== KeyboardMode.OPEN) && (
        <Turn remote={remote} />
      )}
      {!plays && sharing?.tryable && (
        <Banner icon="fork" text={words.tryHelp}>
          <Button class="primary" label={words.tryIt} onClick={tryIt} />
        </Banner>
      )}
      {remote.id === trial.value && (
        <Banner icon="fork" text={words.trying(moment(endsUnixSeconds))}>
          <Button label={words.stopTrying} onClick={() => (trial.value = '')} />
        </Banner>
      )}
    </>
  );
}
