// Chooses the view from the token, the connection and the address.
import { useSignalEffect } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { Role } from '../net/mashzal_pb';
import { connect, farewells, go, machineOf, may } from '../state/hall';
import { route, sessions, status, welcome } from '../state/hall';
import { parsePasted } from '../state/link';
import { dark } from '../state/preferences';
import { textField } from '../state/questions';
import { sentence, strings } from '../strings';
import { Header } from './header';
import { Lobby } from './lobby';
import { Dialog, Notices } from './overlays';
import { SessionView } from './session';
import { Button } from './widgets';

const words = strings.gate;

function Gate(props: { title: string; help?: string; children?: ComponentChildren }) {
  return (
    <>
      <Header />
      <main class="gate">
        <h1 class="prompt">{props.title}</h1>
        <p>{sentence(props.help ?? '')}</p>
        {props.children}
      </main>
    </>
  );
}

function LinkForm() {
  return (
    <form
      class="row"
      onSubmit={(event) => {
        event.preventDefault();
        go(parsePasted(textField(new FormData(event.currentTarget), 'link')));
      }}
    >
      <input
        name="link"
        required
        autocomplete="off"
        placeholder={words.paste}
        title={words.paste}
      />
      <button class="button primary">{words.enter}</button>
    </form>
  );
}

function View() {
  if (status.value === 'no-token' || status.value === 'refused') {
    const refused = status.value === 'refused';
    return (
      <Gate
        title={refused ? words.refused : words.noToken}
        help={refused ? words.refusedHelp : words.noTokenHelp}
      >
        <LinkForm />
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

  const id = welcome.value.session || route.value;
  if (!id) return <Lobby />;
  const session = sessions.value.find((candidate) => candidate.id === id);
  const machine = session && machineOf(session);
  if (machine) return <SessionView key={id} session={session} machine={machine} />;
  return (
    <Gate title={words.gone} help={farewells.get(id) ?? words.goneHelp}>
      {may(Role.ADMIN) ? (
        <Button class="primary" icon="back" label={strings.toLobby} onClick={() => go({})} />
      ) : (
        <LinkForm />
      )}
    </Gate>
  );
}

export function App() {
  useSignalEffect(() => {
    document.documentElement.classList.toggle('dark', dark.value);
  });
  return (
    <>
      <View />
      <Dialog />
      <Notices />
    </>
  );
}
