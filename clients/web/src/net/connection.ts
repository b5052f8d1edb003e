// One websocket: calls with their replies, and whatever the server sends unasked.
import { strings } from '../strings';
import { Heartbeat } from './heartbeat';
import type { ErrorCode, Event, InputEvent, Part, Reply, Tick } from './mashzal_pb';
import { Parts } from './parts';
import { TranslationQueue } from './translate';
import type { Argument, CallName, RequestInit, Result } from './wire';
import { decodeMessage, encodeRequest } from './wire';

/** The server said no. The message is for people. */
export class RpcError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function isRpcError(error: unknown, code: ErrorCode): error is RpcError {
  return error instanceof RpcError && error.code === code;
}

export interface Listener {
  opened(): void;
  closed(): void;
  tick?(tick: Tick): void;
  event?(event: Event): void;
  /** A request that wanted no reply has failed. */
  refused?(refusal: RpcError): void;
  /** One side has stopped hearing the other, or hears it again. The socket stays open. */
  stalled?(isStalled: boolean): void;
  /** A part of a large message has come. See `download`. */
  progress?(): void;
}

export interface InputInit {
  what: InputEvent['what'];
  down?: boolean;
  value?: number;
}

interface Waiter {
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** How long a connection may take to open, and then to be welcomed. */
const OPEN_MS = 15_000;
const WELCOME_MS = 45_000;
/** With a server that sends no heartbeats, the page asks for a reply this often. */
const POLL_MS = 3_000;
/** A longer request counts as an upload. */
const UPLOAD_BYTES = 16 << 10;

export class Connection {
  private readonly socket: WebSocket;
  private readonly waiters = new Map<number, Waiter>();
  private readonly parts = new Parts();
  private readonly queue = new TranslationQueue();
  private handshakeTimer = setTimeout(() => this.drop(), OPEN_MS);
  private heartbeat: Heartbeat | undefined;
  private lastId = 0;
  // Positions among all the bytes sent.
  private sentBytes = 0;
  private uploadEnd = 0;
  private confirmedBytes = 0;

  constructor(private readonly listener: Listener) {
    const url = new URL('ws', location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    this.socket = new WebSocket(url, 'mashzal.v1');
    this.socket.binaryType = 'arraybuffer';
    this.socket.onopen = () => {
      clearTimeout(this.handshakeTimer);
      this.handshakeTimer = setTimeout(() => this.drop(), WELCOME_MS);
      listener.opened();
    };
    this.socket.onclose = () => this.queue.add(undefined, () => this.drop());
    this.socket.onmessage = (message: MessageEvent<ArrayBuffer>) =>
      this.receive(new Uint8Array(message.data));
  }

  /** Bytes of uploads that the server has not had yet. */
  get unsent(): number {
    return Math.max(0, this.uploadEnd - this.confirmedBytes);
  }

  get download(): Parts['progress'] {
    return this.parts.progress;
  }

  get isTransferring(): boolean {
    return this.unsent > 0 || !!this.download;
  }

  /** How long a silence must last to count as a stall. */
  get timeoutMs(): number {
    return this.heartbeat?.timeoutMs ?? WELCOME_MS;
  }

  call<N extends CallName>(session: string, name: N, argument: Argument<N>): Promise<Result<N>> {
    return this.request({ session, call: { case: name, value: argument } } as RequestInit);
  }

  /** Input is worthless when late, so it is neither acknowledged nor kept while offline. */
  input(session: string, event: InputInit): void {
    this.send(encodeRequest({ session, call: { case: 'input', value: { events: [event] } } }));
  }

  /** Ends the connection as a fault would, so that the listener hears of it. */
  drop(): void {
    if (!this.socket.onclose) return;
    this.close();
    this.listener.closed();
  }

  close(): void {
    this.abandon();
    this.socket.close();
  }

  /** Stops using the socket but leaves it open, so that the server keeps what belongs to it. */
  abandon(): void {
    clearTimeout(this.handshakeTimer);
    this.heartbeat?.stop();
    this.socket.onopen = this.socket.onclose = this.socket.onmessage = null;
    for (const waiter of this.waiters.values()) waiter.reject(new Error(strings.errors.offline));
    this.waiters.clear();
  }

  private request<T>(request: RequestInit): Promise<T> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      if (this.send(encodeRequest({ ...request, id }))) this.waiters.set(id, { resolve, reject });
      else reject(new Error(strings.errors.offline));
    });
  }

  private send(bytes: Uint8Array): boolean {
    if (this.socket.readyState !== WebSocket.OPEN || !this.socket.onmessage) return false;
    this.socket.send(bytes);
    this.heartbeat?.noteSent();
    this.sentBytes += bytes.length;
    if (bytes.length > UPLOAD_BYTES) this.uploadEnd = this.sentBytes;
    return true;
  }

  private startHeartbeat(intervalMs: number): void {
    const sendEmpty = () => void this.send(new Uint8Array());
    // A node that has not been upgraded yet refuses an empty request, which is a sign of life too.
    const poll = () => {
      this.confirmedBytes = this.sentBytes - this.socket.bufferedAmount;
      this.request({}).catch(() => undefined);
    };
    clearTimeout(this.handshakeTimer);
    this.heartbeat ??= new Heartbeat(intervalMs || POLL_MS, {
      beat: intervalMs ? sendEmpty : poll,
      stalled: (isStalled) => this.listener.stalled?.(isStalled),
    });
  }

  private receive(bytes: Uint8Array): void {
    const { body } = decodeMessage(bytes);
    this.heartbeat?.noteReceived(body.case === 'heartbeat' ? body.value.unheard : undefined);
    if (body.case === 'tick') this.inTurn(body.value, (tick) => this.listener.tick?.(tick));
    else if (body.case === 'event')
      this.inTurn(body.value, (event) => this.listener.event?.(event));
    else if (body.case === 'reply') this.inTurn(body.value, (reply) => this.settle(reply));
    else if (body.case === 'heartbeat') this.confirmedBytes = Number(body.value.receivedBytes);
    else if (body.case === 'part') this.receivePart(body.value);
  }

  /** Hands a message on when it has been translated, unless the connection is given up by then. */
  private inTurn<T extends Tick | Event | Reply>(message: T, handle: (message: T) => void): void {
    this.queue.add(message.$typeName === 'mashzal.Tick' ? undefined : message, () => {
      if (this.socket.onmessage) handle(message);
    });
  }

  private receivePart(part: Part): void {
    const whole = this.parts.add(part);
    this.listener.progress?.();
    if (whole) this.receive(whole);
  }

  private settle({ id, result }: Reply): void {
    const waiter = this.waiters.get(id);
    this.waiters.delete(id);
    if (result.case === 'welcome') this.startHeartbeat(result.value.heartbeatMilliseconds);
    if (result.case !== 'error') {
      waiter?.resolve(result.value);
      return;
    }
    const refusal = new RpcError(result.value.code, result.value.message);
    if (waiter) waiter.reject(refusal);
    else this.listener.refused?.(refusal);
  }
}
