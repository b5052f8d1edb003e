// Chooses the view from the token, the connection and the address.
import { useSignalEffect } from '@preact/signals';
import { Role, type Session } from '../net/mashzal_pb';
import {
  call,
  connect,
  goneSessions,
  findSession,
  navigate,
  machineOf,
  hasRole,
  updateSession,
} from '../state/server';
import { route, status, trialSession, anonymous, welcome } from '../state/server';
import { crt, dark } from '../state/preferences';
import { useRoom } from '../state/rooms';
import { useTrialEnd } from '../state/trial';
import { strings } from '../strings';
import { SignIn, MessagePage, Join, SignInForms } from './sign_in';
import { Lobby } from './lobby';
import { Dialog, Notices } from './overlays';
import { useQuery } from './queries';
import { Wall } from './room/wall';
import { BareView, SessionView } from './session';
import { Button } from './widgets';

const words = strings.signIn;

/** The session, or what takes its place for a while: a fork to try, or what the class is shown. */
function ActiveSession({ own }: { own: Session }) {
  const isPupil = welcome.value?.role === Role.OWNER;
  const room = useRoom(own.id, isPupil || hasRole(Role.TEACHER) ? own.room : '');
  const shown = (isPupil && room?.shown) || '';
  useQuery(async () => shown && updateSession(await call(shown, 'getSession', {})), [shown]);
  useTrialEnd();
  const session = findSession(trialSession.value) ?? findSession(shown) ?? own;
  const machine = machineOf(session);
  if (!machine) return null;
  if (route.value.view === 'bare')
    return <BareView key={session.id} session={session} machine={machine} />;
  return <SessionView key={session.id} session={session} machine={machine} room={room} />;
}

function View() {
  const link = route.value;
  if (link.join) return <Join key={link.join} code={link.join} />;
  if (anonymous.value && !link.watch) return <SignIn />;
  if (status.value === 'refused') {
    return (
      <MessagePage title={words.refused} help={words.refusedHelp}>
        <SignInForms />
      </MessagePage>
    );
  }
  if (!welcome.value) {
    if (status.value === 'connecting') return <MessagePage title={words.connecting} />;
    return (
      <MessagePage title={words.unreachable} help={words.unreachableHelp}>
        <Button label={words.retry} onClick={connect} />
      </MessagePage>
    );
  }

  const id = welcome.value.session || (link.watch ?? link.session ?? link.room);
  if (!id) return <Lobby />;
  const session = findSession(id);
  if (session)
    return id === link.room ? <Wall key={id} id={id} /> : <ActiveSession own={session} />;
  const gone = goneSessions.get(id);
  const title = gone?.accessEnded ? words.accessEnded : words.gone;
  return (
    <MessagePage title={gone ? title : words.notFound} help={gone?.reason ?? words.goneHelp}>
      {welcome.value.session ? (
        <SignInForms />
      ) : (
        <Button class="primary" icon="back" label={strings.toLobby} onClick={() => navigate({})} />
      )}
    </MessagePage>
  );
}

export function App() {
  useSignalEffect(() => {
    document.documentElement.classList.toggle('dark', dark.value);
    document.documentElement.classList.toggle('crt', crt.value);
  });
  return (
    <>
      <View />
      {strings.translated && route.value.view !== 'bare' && <footer>{strings.translated}</footer>}
      <Dialog />
      <Notices />
    </>
  );
}
