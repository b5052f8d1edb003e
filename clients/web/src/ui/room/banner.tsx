// The line above the screen of a machine in a room, for the teacher and for a pupil.
import { KeyboardAction, Role, type Pupil, type Room } from '../../net/mashzal_pb';
import { call, hasRole, signOut } from '../../state/server';
import { shortAddress } from '../../state/link';
import { ask } from '../../state/dialog';
import type { SessionClient } from '../../state/session_client';
import { strings } from '../../strings';
import { Banner, Button, IconButton } from '../widgets';
import { handOutMachine } from './actions';

const words = strings.room;

export function ShowButton({ room, session, bare }: { room: Room; session: string; bare?: true }) {
  const shown = room.shown === session;
  return (
    <Button
      class={shown ? 'primary' : ''}
      icon="board"
      label={shown ? words.stopShowing : words.show}
      text={bare && ''}
      onClick={() => call(session, 'showToClass', { stop: shown })}
    />
  );
}

/** All that a pupil needs to come back. It is behind a click, so that neighbours do not read the PIN. */
function WayBack({ room, pupil }: { room: Room; pupil: Pupil }) {
  const { code, name, pin } = strings.signIn;
  const rows = [
    [words.address, shortAddress()],
    [code, room.code],
    [name, pupil.name],
    [pin, pupil.pin],
  ];
  return (
    <dl class="way-back">
      {rows.map(([term, value]) => (
        <>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </>
      ))}
    </dl>
  );
}

export function RoomBanner({ client, room }: { client: SessionClient; room: Room }) {
  const pupil = room.pupils.find(({ session }) => session === client.id);
  const hand = pupil && (
    <Button
      class={pupil.handRaised ? 'primary' : ''}
      icon="hand"
      label={pupil.handRaised ? words.lower : words.raise}
      onClick={() => client.call('raiseHand', { raised: !pupil.handRaised })}
    />
  );
  if (hasRole(Role.TEACHER)) {
    return (
      <Banner icon="board" text={room.name}>
        {pupil?.handRaised && hand}
        {pupil && !client.session.holder && (
          <Button
            icon="keyboard"
            label={strings.share.take}
            onClick={() => client.call('keyboard', { action: KeyboardAction.TAKE })}
          />
        )}
        <ShowButton room={room} session={client.id} />
        <Button
          icon="fork"
          label={words.handOut}
          onClick={() => handOutMachine(client.id, pupil?.name ?? words.mine)}
        />
      </Banner>
    );
  }
  if (!pupil) return <Banner icon="board" text={words.watching} />;
  const wayBack = { text: words.wayBackHelp, body: <WayBack room={room} pupil={pupil} /> };
  const leave = async () => {
    if (await ask({ ...wayBack, title: words.leave, accept: words.leave })) signOut();
  };
  const shown = room.shown === client.id && words.onShow;
  return (
    <Banner icon="board" text={[room.name, shown].filter(Boolean).join(' · ')}>
      {hand}
      <IconButton
        icon="key"
        label={words.wayBack}
        onClick={() => ask({ ...wayBack, title: words.wayBack, decline: strings.close })}
      />
      <Button label={words.leave} onClick={leave} />
    </Banner>
  );
}
