// A TCP relay on loopback that stands for a bad network.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import type { TestContext } from 'node:test';

const TURN_MS = 10;

type Direction = 'toServer' | 'toClient';

interface Flow {
  from: Socket;
  to: Socket;
  direction: Direction;
  stalled: boolean;
}

export class Relay {
  /** The daemon's link, through the relay. */
  link = '';
  /** The limit of each direction of each connection. */
  bytesPerSecond = Infinity;
  private readonly flows = new Set<Flow>();
  private isDown = false;

  static async start(t: Pick<TestContext, 'after'>, daemonLink: string): Promise<Relay> {
    const relay = new Relay();
    const link = new URL(daemonLink);
    const daemonPort = Number(link.port);
    const listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
      const server = connect({ host: '127.0.0.1', port: daemonPort, allowHalfOpen: true });
      relay.add(client, server.setNoDelay(), 'toServer');
      relay.add(server, client, 'toClient');
    });
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    const timer = setInterval(() => relay.flows.forEach((flow) => relay.pump(flow)), TURN_MS);
    t.after(() => {
      clearInterval(timer);
      listener.close();
      for (const { from } of relay.flows) from.destroy();
    });
    link.port = String((listener.address() as AddressInfo).port);
    relay.link = link.href;
    return relay;
  }

  /** The connections that are open now pass nothing that way, or either way. Nothing is lost. */
  stall(direction?: Direction): void {
    for (const flow of this.flows) flow.stalled ||= !direction || flow.direction === direction;
  }

  /** Stalls new connections too. */
  stallAll(): void {
    this.isDown = true;
    this.stall();
  }

  resume(): void {
    this.isDown = false;
    for (const flow of this.flows) flow.stalled = false;
  }

  /** Closes the clients' ends of the connections that are open now. The server hears nothing. */
  halfClose(): void {
    this.stall();
    for (const { from, direction } of this.flows) if (direction === 'toServer') from.destroy();
  }

  private add(from: Socket, to: Socket, direction: Direction): void {
    this.flows.add({ from, to, direction, stalled: this.isDown });
    // Either end may be reset. The next turn passes that on.
    from.on('error', () => undefined);
  }

  private pump({ from, to, stalled }: Flow): void {
    if (stalled || to.writableNeedDrain || !to.writable) return;
    const allowance = Math.ceil((this.bytesPerSecond * TURN_MS) / 1000);
    const chunk = from.read(Math.min(allowance, from.readableLength) || undefined) as Buffer | null;
    if (chunk) to.write(chunk);
    else if (!from.readable) to.end();
  }
}
