// What someone without a working link sees: the ways in, and the sessions that are open to all.
import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import { isRpcError } from '../net/connection';
import { ErrorCode } from '../net/mashzal_pb';
import { navigate, sessions } from '../state/server';
import { parsePasted } from '../state/link';
import { notify } from '../state/notices';
import { textField } from '../state/dialog';
import { joinRoom } from '../state/rooms';
import { capitalize, strings } from '../strings';
import { Header } from './header';
import { SessionCard } from './session_card';
import { Field, Form } from './widgets';

const words = strings.signIn;

export function MessagePage(props: { title: string; help?: string; children?: ComponentChildren }) {
  return (
    <>
      <Header />
      <main class="message-page">
        <h1 class="prompt">{props.title}</h1>
        <p>{capitalize(props.help ?? '')}</p>
        {props.children}
      </main>
    </>
  );
}

export function SignInForms() {
  return (
    <>
      <Form class="row" onSubmit={(fields) => navigate({ join: textField(fields, 'code') })}>
        <input
          name="code"
          required
          autocomplete="off"
          placeholder={words.code}
          aria-label={words.code}
        />
        <button class="button primary">{words.join}</button>
      </Form>
      <Form class="row" onSubmit={(fields) => navigate(parsePasted(textField(fields, 'link')))}>
        <input
          name="link"
          required
          autocomplete="off"
          placeholder={words.paste}
          aria-label={words.paste}
        />
        <button class="button">{words.enter}</button>
      </Form>
    </>
  );
}

export function SignIn() {
  return (
    <MessagePage title={words.noToken} help={words.noTokenHelp}>
      <SignInForms />
      {sessions.value.length > 0 && <h2>{words.onAir}</h2>}
      <ul class="cards">
        {sessions.value.map((session) => (
          <SessionCard key={session.id} session={session} link={{ watch: session.id }} />
        ))}
      </ul>
    </MessagePage>
  );
}

export function Join({ code }: { code: string }) {
  const [known, setKnown] = useState(false);
  const join = async (fields: FormData) => {
    const [code, name, pin] = ['code', 'name', 'pin'].map((field) => textField(fields, field));
    try {
      const { token, room } = await joinRoom({ code, name, pin: pin?.replace(/\s/g, '') });
      navigate({ token });
      if (!pin)
        notify('warning', strings.room.noteWayBack(room?.code ?? '', room?.pupils[0]?.pin ?? ''));
    } catch (error) {
      if (!isRpcError(error, ErrorCode.NAME_TAKEN)) throw error;
      setKnown(true);
    }
  };
  return (
    <MessagePage title={words.joinTitle} help={words.joinHelp}>
      <Form class="stack" onSubmit={join}>
        <Field label={words.code} name="code" defaultValue={code} required />
        <Field label={words.name} name="name" required autofocus />
        {known && <p role="alert">{words.known}</p>}
        {known && <Field label={words.pin} name="pin" inputMode="numeric" autofocus />}
        <button class="button primary">{words.join}</button>
      </Form>
    </MessagePage>
  );
}
