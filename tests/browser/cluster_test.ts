// A page behind a load balancer, while the nodes of a cluster are drained one after another.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import { eventually, scenario } from './harness';

/** Starts a program, and waits until it prints what the pattern matches. */
async function start(t, program, args, pattern) {
  const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` };
  const child = spawn(program, args, { env });
  const exit = once(child, 'exit');
  t.after(() => child.kill('SIGKILL'));
  const found = await new Promise((resolve, reject) => {
    exit.then(() => reject(Error(`${program} has ended`)), reject);
    for (const output of [child.stdout, child.stderr]) {
      createInterface(output).on('line', (line) => pattern.test(line) && resolve(line));
    }
  });
  const drain = async () => {
    child.kill('SIGTERM');
    assert.deepEqual(await exit, [0, null]);
  };
  return { found: found.match(pattern)[0], drain };
}

scenario('a page on a cluster', async ({ t, daemon, visit, step }) => {
  const data = mkdtempSync(join(tmpdir(), 'mashzal-cluster-'));
  const store = ['-js', '-sd', data, '-a', '127.0.0.1', '-p', '-1'];
  const nats = await start(t, 'nats-server', store, /127\.0\.0\.1:\d+/);
  t.after(() => rmSync(data, { recursive: true, force: true, maxRetries: 5 }));
  const { hostname } = new URL(daemon.link);
  const startNode = async () => {
    const args = ['--cluster', `nats://${nats.found}`, '--cluster-lease', '120', '--ephemeral'];
    args.push('--listen', '127.0.0.1:0', '--host', hostname, '--limit', 'load-percent=0');
    const { found, drain } = await start(t, process.env.MASHZALD, args, /http:\S+#token=\S+/);
    return { link: new URL(found), drain };
  };

  const first = await startNode();
  let chosen = first;
  const balancer = createServer((client) =>
    pipeline(client, connect(chosen.link.port, '127.0.0.1'), client, () => undefined),
  );
  await once(balancer.listen(0, '127.0.0.1'), 'listening');
  t.after(() => balancer.close());
  const link = Object.assign(new URL(first.link), { hostname, port: balancer.address().port });
  const user = await visit(link.href);
  await user.sees('The machine hall');
  const { session } = (await user.call('createSession', { machine: 'rk86' })).value;
  await user.page.evaluate((id) => (location.hash = `session=${id}`), session.id);
  await user.screenShows(/-->/);

  const works = async (address) => {
    await user.type(`D${address},${address}\n`);
    await user.screenShows(RegExp(`0${address} `));
    await user.canvasMatchesServer();
  };

  await step('when its node is drained, it comes back through another', async () => {
    await works('1A0');
    chosen = await startNode();
    await user.page.evaluate(() => (window.old = window.socket));
    await first.drain();
    await user.page.waitForFunction(() => window.socket !== window.old);
    await eventually(() => assert.ok(user.called('attach').length));
    await user.screenShows(/01A0 /);
    await works('2B0');
  });

  await step('when its machine moves from another node, it keeps its socket', async () => {
    const owner = chosen;
    chosen = await startNode();
    await user.page.reload();
    await user.screenShows(/02B0 /);
    await works('3C0');
    await user.page.evaluate(() => (window.old = window.socket));
    await owner.drain();
    await works('4D0');
    assert.ok(await user.page.evaluate(() => window.socket === window.old));
    assert.deepEqual(user.refusals, []);
  });
});
