// The end of a spectator's own copy of a session, from "Try it yourself".
import { useEffect } from 'preact/hooks';
import { capitalize, strings } from '../strings';
import { notify } from './notices';
import { call, findSession, goneSessions, trialSession } from './server';

/** Tells the user when the server ends the copy, and closes it when the user leaves it. */
export function useTrialEnd(): void {
  const id = trialSession.value;
  const ended = id !== '' && !findSession(id);
  useEffect(() => {
    if (!ended) return;
    // The copy belongs to a connection, so one that was lost leaves no event.
    const reason = goneSessions.get(id)?.reason ?? strings.share.trialDisconnected;
    notify('warning', `${strings.share.trialEnded} ${capitalize(reason)}.`);
    trialSession.value = '';
  }, [id, ended]);
  useEffect(
    () => () => {
      if (findSession(id)) call(id, 'endTrial', {}).catch(() => undefined);
    },
    [id],
  );
}
