// The machines that can be switched on, the rooms, the sessions that run, and the library.
import { Role, type Machine } from '../net/mashzal_pb';
import { call, machines, hasRole, sessions } from '../state/server';
import { strings } from '../strings';
import { closeSession, pickSnapshot, startMachine, startSnapshot } from './actions';
import { Header } from './header';
import { Invitations } from './invitations';
import { KEY_SIZE, extentOf, isSpecial } from './keyboard_layout';
import { Library } from './library';
import { LIST_POLL_MS, useQuery } from './queries';
import { openRoom } from './room/actions';
import { SessionCard } from './session_card';
import { Button, IconButton, closestData, useDrop } from './widgets';

const words = strings.lobby;

/** A picture drawn from the descriptor: a monitor above the machine's own keys. */
function Illustration({ machine }: { machine: Machine }) {
  const { width, height } = extentOf(machine.keys);
  return (
    <div class="illustration" aria-hidden="true">
      <div class="tube">
        <span class="prompt">{machine.name}</span>
      </div>
      <svg viewBox={`-2 -2 ${width + 4} ${height + 4}`}>
        <rect class="case" x={-2} y={-2} width={width + 4} height={height + 4} rx={2} />
        {machine.keys.map((key) => (
          <rect
            class={isSpecial(key) ? 'special' : ''}
            x={key.x + 0.3}
            y={key.y + 0.3}
            width={key.width - 0.6}
            height={KEY_SIZE - 0.6}
            rx={0.6}
          />
        ))}
      </svg>
    </div>
  );
}

function MachineCard({ machine, targeted }: { machine: Machine; targeted: boolean }) {
  return (
    <li class={`card machine ${targeted ? 'targeted' : ''}`} data-machine={machine.id}>
      <Illustration machine={machine} />
      <h3>{machine.name}</h3>
      <p>{machine.summary}</p>
      {hasRole(Role.ADMIN) ? (
        <Button
          class="primary"
          icon="power"
          label={words.startNamed(machine.name)}
          text={targeted ? words.dropHere : words.start}
          onClick={() => startMachine(machine)}
        />
      ) : (
        <Button
          class="primary"
          icon="board"
          label={`${strings.room.open}: ${machine.name}`}
          text={strings.room.open}
          onClick={() => openRoom(machine)}
        />
      )}
    </li>
  );
}

function machineAround(element: Element | undefined): Machine | undefined {
  return machines.value.find(({ id }) => id === closestData(element, 'machine'));
}

/** A room is shown by its teacher's machine, which has the room's id. */
function Rooms() {
  const own = sessions.value.filter(({ id, room }) => id === room).reverse();
  const [list] = useQuery(
    async () => own.length > 0 && call('', 'listRooms', {}),
    [sessions.value.length],
    LIST_POLL_MS,
  );
  if (!list) return null;
  return (
    <>
      <h2>{words.rooms}</h2>
      <ul class="cards">
        {own.map((session) => {
          const room = list.rooms.find(({ id }) => id === session.id);
          const facts = room ? [room.code, words.pupils(room.pupils.length)] : [];
          return (
            <SessionCard
              key={session.id}
              session={session}
              link={{ room: session.id }}
              title={room?.name}
              facts={facts}
            />
          );
        })}
      </ul>
    </>
  );
}

function Running() {
  const running = sessions.value.filter(({ room }) => !room).reverse();
  if (running.length === 0) return null;
  return (
    <>
      <h2>{words.running}</h2>
      <ul class="cards">
        {running.map((session) => (
          <SessionCard key={session.id} session={session}>
            <IconButton
              icon="power"
              label={strings.session.closeNamed(session.name)}
              onClick={() => closeSession(session)}
            />
          </SessionCard>
        ))}
      </ul>
    </>
  );
}

export function Lobby() {
  const isAdmin = hasRole(Role.ADMIN);
  const over = useDrop(async (files, on) => {
    if (!isAdmin) throw new Error(strings.errors.dropOnRoom);
    await startMachine(machineAround(on), files);
  });
  const target = isAdmin ? machineAround(over) : undefined;
  return (
    <>
      <Header />
      <main class={`lobby ${sessions.value.length > 0 ? 'busy' : ''}`}>
        <h1>{words.title}</h1>
        <p class="lead">{isAdmin ? words.lead : strings.room.openHelp}</p>
        <ul class="cards">
          {machines.value.map((machine) => (
            <MachineCard key={machine.id} machine={machine} targeted={machine === target} />
          ))}
        </ul>
        {isAdmin && (
          <div class="row">
            <p>{words.dropHint}</p>
            <div class="row end">
              <Button
                icon="folder"
                label={words.fromSnapshot}
                onClick={() => pickSnapshot(startSnapshot)}
              />
              <Button icon="board" label={strings.room.open} onClick={() => openRoom()} />
            </div>
          </div>
        )}
        <Rooms />
        <Running />
        {isAdmin && (
          <>
            <h2>{strings.library.title}</h2>
            <Library />
            <h2>{words.teachers}</h2>
            <p>{words.teachersHelp}</p>
            <div class="section narrow">
              <Invitations session="" offers={[[Role.TEACHER, words.forTeacher]]} />
            </div>
          </>
        )}
      </main>
    </>
  );
}
