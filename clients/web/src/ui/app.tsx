// Chooses the view from the token, the connection and the address.
import { useSignalEffect } from '@preact/signals';
import { Role, type Session } from '../net/mashzal_pb';
import {
  call,
  connect,
  farewells,
  findSession,
  go,
  machineOf,
  may,
  remember,
} from '../state/server';
import { route, status, trial, visiting, welcome } from '../state/server';
import { crt, dark } from '../state/preferences';
import { useRoom } from '../state/rooms';
import { strings } from '../strings';
import { Entrance, Gate, Join, WaysIn } from './sign_in';
import { Lobby } from './lobby';
import { Dialog, Notices } from './overlays';
import { useAnswer } from './queries';
import { Wall } from './room/wall';
import { BareView, SessionView } from './session';
import { Button } from './widgets';

const words = strings.gate;

/** The session, or what takes its place for a while: a fork to try, or what the class is shown. */
function Seat({ own }: { own: Session }) {
  const isPupil = welcome.value?.role === Role.OWNER;
  const room = useRoom(own.id, isPupil || may(Role.TEACHER) ? own.room : '');
  const shown = (isPupil && room?.shown) || '';
  useAnswer(async () => shown && remember(await call(shown, 'getSession', {})), [shown]);
  const session = findSession(trial.value) ?? findSession(shown) ?? own;
  const machine = machineOf(session);
  if (!machine) return null;
  if (route.value.view === 'bare')
    return <BareView key={session.id} session={session} machine={machine} />;
  return <SessionView key={session.id} session={session} machine={machine} room={room} />;
}

function View() {
  const link = route.value;
  if (link.join) return <Join key={link.join} code={link.join} />;
  if (visiting.value && !link.watch) return <Entrance />;
  if (status.value === 'refused') {
    return (
      <Gate title={words.refused} help={words.refusedHelp}>
        <WaysIn />
      </Gate>
    );
  }
  if (!welcome.value) {
    if (status.value === 'connecting') return <Gate title={words.connecting} />;
    return (
      <Gate title={words.unreachable} help={words.unreachableHelp}>
        <Button label={words.retry} onClick={connect} />
      </Gate>
    );
  }

  const id = welcome.value.session || (link.watch ?? link.session ?? link.room);
  if (!id) return <Lobby />;
  const session = findSession(id);
  if (session) return id === link.room ? <Wall key={id} id={id} /> : <Seat own={session} />;
  return (
    <Gate title={words.gone} help={farewells.get(id) ?? words.goneHelp}>
      {welcome.value.session ? (
        <WaysIn />
      ) : (
        <Button class="primary" icon="back" label={strings.toLobby} onClick={() => go({})} />
      )}
    </Gate>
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
