// `mashzal dap`, driven as an editor drives it. It needs no browser, only the same Node packages.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { test, type TestContext } from 'node:test';
import { DebugClient } from '@vscode/debugadapter-testsupport';

const MASHZALD = process.env.MASHZALD ?? 'mashzald';
const MASHZAL = join(dirname(MASHZALD), 'mashzal');
const thread = { threadId: 1 };

const SOURCE = `start:  mvi b,3
loop:   call bump
        call PUTHEX
        dcr b
        jnz loop
        jmp $
; Adds 1.
bump:   lda count
        inr a
        sta count
        ret
count:  db 0
`;

async function setUp(t: TestContext, source = SOURCE) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mashzal-dap-')));
  const program = join(folder, 'count.asm');
  writeFileSync(program, source);
  const client = new DebugClient(MASHZAL, 'dap', 'mashzal');
  client.defaultTimeout = 120_000;
  await client.start();
  t.after(async () => {
    await client.stop();
    rmSync(folder, { recursive: true });
  });
  /** Makes a request, and gives the reason of the stop and the lines of the call stack. */
  const move = async (request: () => Promise<unknown>): Promise<string> => {
    const [stop] = await Promise.all([client.waitForEvent('stopped'), request()]);
    const { stackFrames } = (await client.stackTraceRequest(thread)).body;
    return `${stop.body.reason} ${stackFrames.map(({ name, line }) => `${name}:${line}`).join(' ')}`;
  };
  const evaluate = async (expression: string): Promise<string> =>
    (await client.evaluateRequest({ expression, context: 'repl' })).body.result;
  const breakAt = async (...breakpoints: { line: number; condition?: string }[]) =>
    (
      await client.setBreakpointsRequest({
        source: { path: program },
        breakpoints,
      })
    ).body.breakpoints;
  const start = async (request: 'launch' | 'attach', configuration: object) => {
    assert.ok((await client.initializeRequest()).body?.supportsStepBack);
    await client.send(request, configuration);
  };
  return { client, folder, program, move, evaluate, breakAt, start };
}

await test('a source is stepped by lines, forwards and back', async (t) => {
  const { client, program, move, evaluate, start } = await setUp(t);
  await start('launch', { program, machine: 'rk86', stopOnEntry: true });
  assert.equal(await move(() => client.configurationDoneRequest()), 'entry start:1');
  assert.equal(await move(() => client.nextRequest(thread)), 'step loop:2');
  assert.equal(await move(() => client.stepInRequest(thread)), 'step bump:8 loop:2');
  assert.equal(await move(() => client.stepOutRequest(thread)), 'step loop:3');
  // The firmware has no lines, so either way it is one step.
  assert.equal(await move(() => client.stepInRequest(thread)), 'step loop:4');
  assert.equal(await move(() => client.stepBackRequest(thread)), 'step loop:3');
  assert.equal(await move(() => client.stepBackRequest(thread)), 'step bump:11 loop:2');
  assert.equal(await evaluate('[count]+B'), '04');

  const { variables } = (await client.variablesRequest({ variablesReference: 2 })).body;
  assert.deepEqual(
    variables.map(({ name, value }) => `${name}=${value}`),
    ['count=01'],
  );
  await client.setVariableRequest({
    variablesReference: 2,
    name: 'count',
    value: '2A',
  });
  assert.equal(await evaluate('>peek count 1'), '2A\n');
});

await test('breakpoints stop it in both directions', async (t) => {
  const { client, program, move, evaluate, breakAt, start } = await setUp(t);
  await start('launch', { program, machine: 'rk86' });
  const set = await breakAt(
    { line: 6 },
    { line: 7, condition: 'B==2' },
    { line: 9, condition: 'nothing' },
    { line: 12 },
  );
  assert.deepEqual(
    set.map(({ verified, line }) => verified && line),
    [6, 8, false, false],
  );
  assert.equal(await move(() => client.configurationDoneRequest()), 'breakpoint bump:8 loop:2');
  assert.equal(await evaluate('[count]'), '01');
  assert.equal(await move(() => client.continueRequest(thread)), 'breakpoint loop:6');
  assert.equal(await evaluate('[count]'), '03');
  assert.equal(await move(() => client.reverseContinueRequest(thread)), 'breakpoint bump:8 loop:2');
  assert.equal(await evaluate('[count]'), '01');
});

await test('errors in the source are shown', async (t) => {
  const { client, program, start } = await setUp(t, ' mov a,5\n');
  const output = client.waitForEvent('output');
  await assert.rejects(start('launch', { program, machine: 'rk86' }), /has 1 error/);
  assert.ok((await output).body.output.startsWith(`${program}:1:2: `));
});

await test('it attaches to a session, and ends with it', async (t) => {
  const daemon = spawn(MASHZALD, [
    '--no-environment',
    '--listen',
    '127.0.0.1:0',
    '--data',
    mkdtempSync(join(tmpdir(), 'mashzal-data-')),
  ]);
  const { client, folder, program, move, breakAt, start } = await setUp(t);
  t.after(async () => {
    daemon.kill('SIGTERM');
    await once(daemon, 'exit');
    rmSync(daemon.spawnargs.at(-1) ?? '', { recursive: true });
  });
  let server = '';
  for await (const line of createInterface(daemon.stdout)) {
    server = /http\S+#token=\S+/.exec(line)?.[0] ?? '';
    if (server) break;
  }
  const run = (...words: string[]): string =>
    execFileSync(MASHZAL, ['--server', server, ...words], { encoding: 'utf8' });
  run('create', 'rk86');
  run('load', program);
  await start('attach', { server, cwd: folder });
  await breakAt({ line: 6 });
  assert.equal(await move(() => client.configurationDoneRequest()), 'breakpoint loop:6');
  const ended = client.waitForEvent('terminated');
  assert.match(run('breakpoints'), /execute/);
  run('close');
  await ended;
});
