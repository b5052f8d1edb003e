// The teacher's view of a room: how to join it, what to do to all, and everyone's screen.
import { useMemo } from 'preact/hooks';
import { encode } from 'uqr';
import { RoomCommand, type Pupil, type Room } from '../../net/mashzal_pb';
import { pickFiles } from '../../state/files';
import { call, findSession } from '../../state/server';
import { shortAddress, toAddress } from '../../state/link';
import { inBackground } from '../../state/notices';
import { ask } from '../../state/dialog';
import { useRoom } from '../../state/rooms';
import { strings } from '../../strings';
import { Header } from '../header';
import { LoopbackWarning } from '../invitations';
import { SessionCard } from '../session_card';
import { Button, Checkbox, IconButton, useDrop } from '../widgets';
import { ShowButton } from './banner';
import { check, closeRoom, collect, command } from './actions';
import { handOutFiles, handOutMachine, removePupil, renewCode, showPin } from './actions';

const words = strings.room;
/** The blank margin that scanners need, in modules. */
const QUIET_ZONE = 4;
/** With more pupils than this, their screens shrink. */
const CROWD = 12;

function JoinCode({ code }: { code: string }) {
  const { size, data } = useMemo(
    () => encode(toAddress({ join: code }), { border: QUIET_ZONE }),
    [code],
  );
  const modules = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  return (
    <div class="invitation">
      <svg class="qr" viewBox={`0 0 ${size} ${size}`} role="img" aria-label={words.qr}>
        <path d={modules.join('')} />
      </svg>
      <p>{words.howToJoin(shortAddress())}</p>
      <strong class="code">{code}</strong>
    </div>
  );
}

function JoinCard({ room }: { room: Room }) {
  const { id, code, joining, name } = room;
  const body = <JoinCode code={code} />;
  return (
    <section class={`card join-card ${joining ? '' : 'closed'}`}>
      {body}
      <LoopbackWarning />
      <Checkbox
        label={words.joining}
        checked={joining}
        onChange={(on) => inBackground(call(id, 'setJoining', { joining: on }))}
      />
      <div class="row">
        <Button
          icon="grow"
          label={words.enlarge}
          onClick={() => ask({ title: name, body, decline: strings.close })}
        />
        <Button label={words.newCode} onClick={() => renewCode(room)} />
      </div>
    </section>
  );
}

function Commands({ room }: { room: Room }) {
  const { paused, locked } = room;
  return (
    <div class="row commands" role="group" aria-label={words.everyone}>
      <Button
        class={paused ? 'primary' : ''}
        icon={paused ? 'play' : 'pause'}
        label={paused ? words.resumeAll : words.pauseAll}
        onClick={() => command(room, paused ? RoomCommand.RESUME : RoomCommand.PAUSE)}
      />
      <Button
        class={locked ? 'primary' : ''}
        icon="lock"
        label={locked ? words.unlockAll : words.lockAll}
        onClick={() => command(room, locked ? RoomCommand.UNLOCK : RoomCommand.LOCK)}
      />
      <Button
        icon="reset"
        label={words.resetAll}
        onClick={() => command(room, RoomCommand.RESET)}
      />
      <Button icon="download" label={words.collect} onClick={() => collect(room)} />
      <Button icon="check" label={words.check} onClick={() => check(room)} />
    </div>
  );
}

function PupilCard({ room, pupil }: { room: Room; pupil: Pupil }) {
  const { name, handRaised, present } = pupil;
  const session = findSession(pupil.session);
  if (!session) return null;
  return (
    <SessionCard
      session={session}
      title={name}
      facts={[!present && words.away]}
      class={handRaised ? 'raised' : ''}
    >
      {handRaised && (
        <Button
          class="primary hand"
          icon="hand"
          label={`${words.raised}. ${words.lowerNamed(name)}`}
          text={words.raised}
          onClick={() => call(session.id, 'raiseHand', { raised: false })}
        />
      )}
      <ShowButton room={room} session={session.id} bare />
      <IconButton icon="key" label={words.pinOf(name)} onClick={() => showPin(pupil)} />
      <IconButton icon="bin" label={words.removeNamed(name)} onClick={() => removePupil(pupil)} />
    </SessionCard>
  );
}

export function Wall({ id }: { id: string }) {
  const room = useRoom(id, id);
  useDrop(async (files) => room && handOutFiles(room, files));
  const own = findSession(id);
  if (!room || !own) return <Header />;
  const present = room.pupils.filter((pupil) => pupil.present).length;
  const hands = room.pupils.filter(({ handRaised }) => handRaised).map(({ name }) => name);
  return (
    <>
      <Header title={room.name} back={{}}>
        <IconButton icon="power" label={words.close} onClick={() => closeRoom(room)} />
      </Header>
      <main class="room">
        <aside>
          <JoinCard room={room} />
          <div class="stack">
            <ul>
              <SessionCard session={own} title={words.mine} facts={[]}>
                <ShowButton room={room} session={id} bare />
              </SessionCard>
            </ul>
            <Button
              icon="fork"
              label={words.handOutMine}
              onClick={() => handOutMachine(room.id, words.mine)}
            />
            <Button
              icon="folder"
              label={words.handOutFile}
              onClick={async () => handOutFiles(room, await pickFiles(true))}
            />
          </div>
        </aside>
        <div class="stack">
          <Commands room={room} />
          <p role="status">
            {room.pupils.length ? words.present(present, room.pupils.length) : words.empty}{' '}
            {hands.length > 0 && `${words.raised}: ${hands.join(', ')}`}
          </p>
          <ul class={`cards wall ${room.pupils.length > CROWD ? 'crowd' : ''}`}>
            {room.pupils.map((pupil) => (
              <PupilCard key={pupil.session} room={room} pupil={pupil} />
            ))}
          </ul>
        </div>
      </main>
    </>
  );
}
