// What the page knows of the server, and the connection that keeps it current and reconnects.
import { batch, computed, signal } from '@preact/signals';
import { Connection, isRpcError, type InputInit } from '../net/connection';
import { ErrorCode, Role } from '../net/mashzal_pb';
import type { Event, Gone, Machine, Room, Session, Tick, Welcome } from '../net/mashzal_pb';
import { probeStalled } from '../net/probe';
import type { Argument, CallName, Result } from '../net/wire';
import type { StreamDecoder } from '../stream/decoder';
import { strings } from '../strings';
import { parseFragment, toFragment, type Link } from './link';
import { inBackground, notifyFailure } from './notices';
import { stored } from './storage';

const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 15_000;

export type Status = 'refused' | 'connecting' | 'online' | 'offline';

export const status = signal<Status>('connecting');
/** The connection is open, but one side does not hear the other. Calls wait for it to recover. */
export const stalled = signal(false);
/** What the user sees and does is up to date. */
export const isLive = computed(() => status.value === 'online' && !stalled.value);
/** The large message that is arriving, in bytes. */
export const incoming = signal<Connection['download']>();
export const welcome = signal<Welcome | undefined>();
export const machines = signal<Machine[]>([]);
export const sessions = signal<Session[]>([]);
/** The room that was last asked for. See useRoom. */
export const room = signal<Room | undefined>();
/** The id of the fork that a spectator is trying. */
export const trialSession = signal('');
/** What the address names. */
export const route = signal<Link>({});
/** The sessions that were closed or became inaccessible, and why, by id. */
export const goneSessions = new Map<string, Gone>();

/** Kept for this tab alone: the next user of a shared computer does not inherit it. */
const token = stored<string>('sessionStorage', 'token', '');
/** No token is presented, so only what is published can be seen. */
export const anonymous = computed(() => !token.value || !!route.value.watch);
const decoders = new Map<number, StreamDecoder>();
let connection: Connection | undefined;
/** Stays open until another has replaced it, or the server would give its keyboard away. */
let lostConnection: Connection | undefined;
let connectionKey = '';
let cancelProbe: (() => void) | undefined;
let failures = 0;
let retry: number | undefined;

export function hasRole(role: Role): boolean {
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

/** Feeds a session's ticks to `decoder` until the returned function is called or the link drops. */
export function attach(
  id: string,
  stream: number,
  decoder: StreamDecoder,
  glance = false,
): () => void {
  // Ticks that come before the reply belong to an earlier attachment, and have no keyframe.
  let wanted = true;
  const attachedOn = connection;
  const attached = call(id, 'attach', { glance }).then(
    () => wanted && decoders.set(stream, decoder),
  );
  // A thumbnail that fails to attach stays dark, with no error message.
  inBackground(glance ? attached.catch(() => undefined) : attached);
  return () => {
    wanted = false;
    decoders.delete(stream);
    // This fails only if the session or the connection has gone, which detaches too.
    attachedOn?.call(id, 'detach', {}).catch(() => undefined);
  };
}

export function updateSession(session: Session): void {
  const known = sessions.value;
  const at = known.findIndex(({ id }) => id === session.id);
  sessions.value = at < 0 ? [...known, session] : known.map((s, i) => (i === at ? session : s));
}

export function navigate(link: Link): void {
  location.hash = toFragment(link);
}

/** Acts on the address, and takes the token out of it. */
export function followLink(): void {
  const { token: given, ...link } = parseFragment(location.hash);
  const address = toFragment(link).replace(/^#$/, '');
  history.replaceState(null, '', location.pathname + location.search + address);
  const wasAnonymous = anonymous.value;
  batch(() => {
    route.value = link;
    trialSession.value = '';
    if (given) token.value = given;
    if (given !== undefined || !connection || anonymous.value !== wasAnonymous)
      reconnectFromScratch();
  });
}

/** Forgets the token, for the sake of whoever uses this tab next. */
export function signOut(): void {
  batch(() => {
    token.value = '';
    reconnectFromScratch();
  });
}

function reconnectFromScratch(): void {
  welcome.value = room.value = undefined;
  sessions.value = [];
  status.value = 'connecting';
  connectionKey = '';
  lostConnection?.close();
  connect();
}

export function connect(): void {
  clearTimeout(retry);
  if (status.peek() === 'online') {
    lostConnection = connection;
    lostConnection?.abandon();
    status.value = 'offline';
  } else {
    connection?.close();
  }
  forgetConnection();
  const opening: Connection = new Connection({
    opened: () => void handshake(opening),
    closed: retryLater,
    refused: notifyFailure,
    tick: onTick,
    event: onEvent,
    stalled: (isStalled) => onStalled(opening, isStalled),
    progress: () => (incoming.value = opening.download),
  });
  connection = opening;
}

function forgetConnection(): void {
  cancelProbe?.();
  stalled.value = false;
  incoming.value = undefined;
}

function onStalled(current: Connection, isStalled: boolean): void {
  cancelProbe?.();
  cancelProbe = isStalled ? probeStalled(current, connect) : undefined;
  stalled.value = isStalled;
}

function retryLater(): void {
  status.value = 'offline';
  forgetConnection();
  // The random part keeps a whole class from coming back in the same instant.
  const delay = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 2 ** failures++);
  retry = setTimeout(connect, delay * (0.5 + Math.random() / 2));
}

async function handshake(opened: Connection): Promise<void> {
  try {
    const greeting = await opened.call('', 'hello', {
      ...(anonymous.value ? { visitor: true } : { token: token.value }),
      heartbeat: true,
      replaces: connectionKey,
    });
    connectionKey = greeting.connectionKey;
    lostConnection?.close();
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
    if (isRpcError(error, ErrorCode.UNAUTHENTICATED)) {
      opened.close();
      status.value = 'refused';
    } else {
      if (isRpcError(error, ErrorCode.RATE_LIMITED)) notifyFailure(error);
      opened.drop();
    }
  }
}

function onTick(tick: Tick): void {
  try {
    decoders.get(tick.stream)?.decode(tick);
  } catch (error) {
    // A new connection starts with a keyframe.
    console.error(error);
    connection?.drop();
  }
}

function onEvent({ what }: Event): void {
  if (what.case === 'changed') {
    updateSession(what.value);
  } else if (what.case === 'room') {
    room.value = what.value;
  } else if (what.case === 'gone') {
    goneSessions.set(what.value.session, what.value);
    sessions.value = sessions.value.filter(({ id }) => id !== what.value.session);
  }
}
