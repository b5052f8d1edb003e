// The server as this page knows it, kept current over a connection that mends itself.
import { batch, computed, signal } from '@preact/signals';
import { Connection, isRefusal, type InputInit } from '../net/connection';
import { ErrorCode, Role } from '../net/mashzal_pb';
import type { Event, Machine, Room, Session, Tick, Welcome } from '../net/mashzal_pb';
import type { Argument, CallName, Result } from '../net/wire';
import type { Feed } from '../stream/decoder';
import { strings } from '../strings';
import { parseFragment, toFragment, type Link } from './link';
import { launch, notifyFailure } from './notices';
import { stored } from './storage';

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 15_000;

export type Status = 'refused' | 'connecting' | 'online' | 'offline';

export const status = signal<Status>('connecting');
export const welcome = signal<Welcome | undefined>();
export const machines = signal<Machine[]>([]);
export const sessions = signal<Session[]>([]);
/** The room that was last asked for. See useRoom. */
export const room = signal<Room | undefined>();
/** The id of the fork that a spectator is trying. */
export const trial = signal('');
/** What the address names. */
export const route = signal<Link>({});
/** Why sessions went out of reach, by id. */
export const farewells = new Map<string, string>();

/** Kept for this tab alone: the next user of a shared computer does not inherit it. */
const token = stored<string>('sessionStorage', 'token', '');
/** No token is presented, so only what is published can be seen. */
export const visiting = computed(() => !token.value || !!route.value.watch);
const feeds = new Map<number, Feed>();
let connection: Connection | undefined;
let failures = 0;
let retry: number | undefined;

export function may(role: Role): boolean {
  return (welcome.value?.role ?? Role.NONE) >= role;
}

export function findSession(wanted: string): Session | undefined {
  return sessions.value.find(({ id }) => id === wanted);
}

export function machineOf(session: Session): Machine | undefined {
  return machines.value.find(({ id }) => id === session.machine);
}

export function call<N extends CallName>(
  session: string,
  name: N,
  argument: Argument<N>,
): Promise<Result<N>> {
  return connection?.call(session, name, argument) ?? Promise.reject(Error(strings.errors.offline));
}

export function sendInput(session: string, event: InputInit): void {
  if (status.peek() === 'online') connection?.input(session, event);
}

export function unsentBytes(): number {
  return connection?.unsent ?? 0;
}

/** Feeds a session's ticks to `feed` until the returned function is called or the link drops. */
export function attach(id: string, stream: number, feed: Feed, glance = false): () => void {
  // Ticks that come before the reply belong to an earlier attachment, and have no keyframe.
  let wanted = true;
  const attached = call(id, 'attach', { glance }).then(() => wanted && feeds.set(stream, feed));
  // A card whose picture fails stays dark, and the list that it is in says why by other means.
  launch(glance ? attached.catch(() => undefined) : attached);
  return () => {
    wanted = false;
    feeds.delete(stream);
    // This fails only if the session or the connection has gone, which detaches too.
    call(id, 'detach', {}).catch(() => undefined);
  };
}

export function remember(session: Session): void {
  const known = sessions.value;
  const at = known.findIndex(({ id }) => id === session.id);
  sessions.value = at < 0 ? [...known, session] : known.map((s, i) => (i === at ? session : s));
}

export function go(link: Link): void {
  location.hash = toFragment(link);
}

/** Acts on the address, and takes the token out of it. */
export function followLink(): void {
  const { token: given, ...link } = parseFragment(location.hash);
  const address = toFragment(link).replace(/^#$/, '');
  history.replaceState(null, '', location.pathname + location.search + address);
  const wasVisiting = visiting.value;
  batch(() => {
    route.value = link;
    trial.value = '';
    if (given) token.value = given;
    if (given !== undefined || !connection || visiting.value !== wasVisiting) startAfresh();
  });
}

/** Forgets the token, for the sake of whoever uses this tab next. */
export function signOut(): void {
  batch(() => {
    token.value = '';
    startAfresh();
  });
}

function startAfresh(): void {
  welcome.value = room.value = undefined;
  sessions.value = [];
  status.value = 'connecting';
  connect();
}

export function connect(): void {
  clearTimeout(retry);
  connection?.close();
  const opening: Connection = new Connection({
    opened: () => void greet(opening),
    closed: retryLater,
    refused: notifyFailure,
    tick: takeTick,
    event: takeEvent,
  });
  connection = opening;
}

function retryLater(): void {
  status.value = 'offline';
  // The random part keeps a whole class from coming back in the same instant.
  const delay = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** failures++);
  retry = setTimeout(connect, delay * (0.5 + Math.random() / 2));
}

async function greet(opened: Connection): Promise<void> {
  try {
    const greeting = await opened.call(
      '',
      'hello',
      visiting.value ? { visitor: true } : { token: token.value },
    );
    const [described, listed] = await Promise.all([
      opened.call('', 'describeMachines', {}),
      opened.call('', 'listSessions', { follow: true }),
    ]);
    failures = 0;
    batch(() => {
      machines.value = described.machines;
      sessions.value = listed.sessions;
      welcome.value = greeting;
      status.value = 'online';
    });
  } catch (error) {
    if (isRefusal(error, ErrorCode.UNAUTHENTICATED)) {
      opened.close();
      status.value = 'refused';
    } else {
      if (isRefusal(error, ErrorCode.RATE_LIMITED)) notifyFailure(error);
      opened.drop();
    }
  }
}

function takeTick(tick: Tick): void {
  try {
    feeds.get(tick.stream)?.take(tick);
  } catch (error) {
    // A new connection starts with a keyframe.
    console.error(error);
    connection?.drop();
  }
}

function takeEvent({ what }: Event): void {
  if (what.case === 'changed') {
    remember(what.value);
  } else if (what.case === 'room') {
    room.value = what.value;
  } else if (what.case === 'gone') {
    farewells.set(what.value.session, what.value.reason);
    sessions.value = sessions.value.filter(({ id }) => id !== what.value.session);
  }
}
