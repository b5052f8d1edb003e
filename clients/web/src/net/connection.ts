// One websocket: calls with their replies, and whatever the server sends unasked.
import { strings } from '../strings';
import { ErrorCode, type Event, type InputEvent, type Reply, type Tick } from './mashzal_pb';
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

/** A link that is silent for this long is probed, and after as long again it counts as dead. */
const PATIENCE_MS = 15_000;

export class Connection {
  private readonly socket: WebSocket;
  private readonly waiters = new Map<number, Waiter>();
  private readonly watchdog = setInterval(() => this.checkAlive(), PATIENCE_MS);
  private lastId = 0;
  private silentChecks = 0;
  private unsentAtCheck = 0;

  constructor(private readonly listener: Listener) {
    const url = new URL('ws', location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    this.socket = new WebSocket(url, 'mashzal.v1');
    this.socket.binaryType = 'arraybuffer';
    this.socket.onopen = () => listener.opened();
    this.socket.onclose = () => this.drop();
    this.socket.onmessage = (message: MessageEvent<ArrayBuffer>) => this.receive(message.data);
  }

  /** Bytes that have not left this computer yet. */
  get unsent(): number {
    return this.socket.bufferedAmount;
  }

  call<N extends CallName>(session: string, name: N, argument: Argument<N>): Promise<Result<N>> {
    return new Promise((resolve, reject) => {
      const id = ++this.lastId;
      const call = { case: name, value: argument } as RequestInit['call'];
      if (this.send({ id, session, call } as RequestInit))
        this.waiters.set(id, { resolve, reject });
      else reject(new Error(strings.errors.offline));
    });
  }

  /** Input is worthless when late, so it is neither acknowledged nor kept while offline. */
  input(session: string, event: InputInit): void {
    this.send({ session, call: { case: 'input', value: { events: [event] } } });
  }

  /** Ends the connection as a fault would, so that the listener hears of it. */
  drop(): void {
    if (!this.socket.onclose) return;
    this.close();
    this.listener.closed();
  }

  close(): void {
    clearInterval(this.watchdog);
    this.socket.onopen = this.socket.onclose = this.socket.onmessage = null;
    this.socket.close();
    for (const waiter of this.waiters.values()) waiter.reject(new Error(strings.errors.offline));
    this.waiters.clear();
  }

  private send(request: RequestInit): boolean {
    const open = this.socket.readyState === WebSocket.OPEN;
    if (open) this.socket.send(encodeRequest(request));
    return open;
  }

  private receive(data: ArrayBuffer): void {
    this.silentChecks = 0;
    const { body } = decodeMessage(new Uint8Array(data));
    if (body.case === 'tick') this.listener.tick?.(body.value);
    else if (body.case === 'event') this.listener.event?.(body.value);
    else if (body.case === 'reply') this.settle(body.value);
  }

  private settle({ id, result }: Reply): void {
    const waiter = this.waiters.get(id);
    this.waiters.delete(id);
    if (result.case !== 'error') {
      waiter?.resolve(result.value);
      return;
    }
    const refusal = new RpcError(result.value.code, result.value.message);
    if (waiter) waiter.reject(refusal);
    else this.listener.refused?.(refusal);
  }

  /** A page cannot see pings, and a network that vanishes closes no socket. */
  private checkAlive(): void {
    const uploading = this.unsent !== this.unsentAtCheck;
    this.unsentAtCheck = this.unsent;
    this.silentChecks = uploading ? 0 : this.silentChecks + 1;
    if (this.silentChecks > 2) this.drop();
    else if (this.silentChecks === 2) this.call('', 'describeMachines', {}).catch(() => undefined);
  }
}
