// The timeline, the library and the debugger, on a page that a proxy serves under a sub-path.
import assert from 'node:assert/strict';
import { SCREEN, behindProxy, eventually, scenario } from './harness';

const NAME = '<b>"=../x';
/** At 1000H: LXI SP,3000H; MVI A,0; then for ever CALL 1010H; STA 2000H. At 1010H: INR A; RET. */
const COUNTER = [
  ...[0x31, 0x00, 0x30, 0x3e, 0x00, 0xcd, 0x10, 0x10, 0x32, 0x00, 0x20, 0xc3, 0x05, 0x10, 0, 0],
  ...[0x3c, 0xc9],
];

scenario('a session that lasts, under a sub-path', async ({ t, daemon, visit, step }) => {
  const user = await visit(await behindProxy(t, daemon, '/school/hall/'));
  const { page } = user;
  const field = (name) => page.getByLabel(name, { exact: true });
  const shows = (name, value) =>
    eventually(async () => assert.equal(await field(name).inputValue(), value));
  const enter = (name, value) =>
    field(name)
      .fill(value)
      .then(() => field(name).press('Enter'));
  const timeline = async () => (await user.call('getTimeline')).value;
  let between, replay;

  await step('the page works there, and its links lead there', async () => {
    await user.click('Switch on Radio-86RK');
    await user.screenShows(/-->/);
    await user.type('11');
    await user.screenShows(/-->11/);
    between = String((await timeline()).lastFrame);
    await user.type('22');
    await user.screenShows(/-->1122/);
    await user.click('Share');
    await user.click('Link for players');
    assert.match(await field('The new link').inputValue(), /\/school\/hall\/#token=/);
  });

  await step('the scrubber previews and rewinds, and keys do not drop the future', async () => {
    await field('Timeline').hover();
    await page.waitForFunction(() => document.querySelector('.preview img')?.naturalWidth > 0);
    await eventually(() => field('Timeline').fill(between));
    await user.sees('In the past');
    await user.type('9');
    await user.click('Reset');
    await user.answer('Cancel');
    await user.screenShows(/-->11\s*$/);
    await user.canvasMatchesServer();
    await user.click('Play back');
    await user.screenShows(/-->1122\s*$/);
  });

  await step('going on from the past makes a new branch', async () => {
    await field('Timeline').fill(between);
    await user.screenShows(/-->11\s*$/);
    await user.click('Go on from here');
    await user.sees('Keys go to the machine');
    await user.type('3');
    await user.screenShows(/-->113\s*$/);
  });

  await step('the library keeps a snapshot, and what happened can be saved', async () => {
    await user.click('Library');
    await user.click('Keep a snapshot');
    await user.fill('Name', NAME);
    await user.answer('Keep');
    await page.waitForFunction(() => document.querySelector('.item img')?.naturalWidth > 0);
    assert.match(String(await user.download(`Download ${NAME}`)), /^MASHSNAP/);
    assert.match(String(await user.download('WAV')), /^RIFF/);
    assert.match(String(await user.download('GIF')), /^GIF8/);
    replay = await user.download('Replay');
  });

  await step(
    'the debugger stops at a clicked line, steps every way, and marks changes',
    async () => {
      await user.drop(SCREEN, { 'counter.bin': COUNTER });
      await user.fill('Address, in hex', '1000');
      await user.answer('Load');
      await user.click('Debugger');
      await user.click('Stop');
      await user.sees('Stopped');
      await enter('Show the program from', '$1000');
      await page.locator('.listing li:first-child', { hasText: /^1000 LXI/ }).waitFor();
      const line = page.getByRole('button', { name: /^1005 CALL 1010/ });
      await line.click();
      await line.and(page.locator('[aria-pressed=true]')).waitFor();
      await user.click('Run');
      await user.sees(/breakpoint/i);
      await shows('PC', '1005');
      await line.click();
      await enter('A', '41h');
      for (const [button, pc, a] of [
        [/^Step:/, '1010', '41'],
        [/^Out:/, '1008', '42'],
        [/^Back:/, '1011', '42'],
        [/^Back:/, '1010', '41'],
        [/^Back:/, '1005', '41'],
        [/^Over:/, '1008', '42'],
      ]) {
        await user.click(button);
        await shows('PC', pc);
        await shows('A', a);
      }
      const marked = await page.$$eval('input.changed', (all) => all.map((one) => one.ariaLabel));
      assert.deepEqual(marked.slice(0, 2), ['A', 'PC']);
    },
  );

  await step('a watchpoint stops after a write, and memory can be typed over', async () => {
    await enter('Show memory from', '2000');
    await enter('First address', '2000');
    await user.click('Add');
    await user.button('Remove: writes 2000').waitFor();
    await user.click('Run');
    await shows('PC', '100B');
    await shows('[2000]', '42');
    await enter('[2001]', '5a');
    await eventually(async () => {
      const { value } = await user.call('readMemory', { address: 0x2000, count: 2 });
      assert.deepEqual([...value], [0x42, 0x5a]);
    });
  });

  await step('a kept snapshot is loaded, and a dropped replay verified and played', async () => {
    await user.click('Library');
    await user.click(`Load ${NAME}`);
    await user.screenShows(/-->113\s*$/);
    await user.drop(SCREEN, { 'no extension': replay });
    await user.answer('Verify');
    await user.sees('It runs as recorded');
    await user.answer('Open');
    await user.click('Play back');
    await user.screenShows(/-->113\s*$/);
  });

  await step('the lobby forks and deletes a snapshot, and lets sleepers sleep', async () => {
    await page.getByTitle('All machines').click();
    await user.click(`Make copies of ${NAME}`);
    await user.fill('How many', '2');
    await user.answer('Make them');
    await user.click(`Delete ${NAME}`);
    await user.answer('Delete');
    await page.waitForSelector('.item', { state: 'detached' });
    await daemon.restart();
    await page.reload();
    await eventually(async () => assert.equal(await page.getByText('Asleep').count(), 4));
    await page.locator('.running a').first().click();
    await user.screenShows(/-->113\s*$/);
    const { sessions } = (await user.call('listSessions', { follow: true })).value;
    assert.deepEqual(sessions.map(({ asleep }) => asleep).sort(), [false, true, true, true]);
  });

  await step('a kept file is loaded, and a full disk is shown while it lasts', async () => {
    await user.click('Library');
    await user.upload('Add a file…', '<b>=halt.hex', Buffer.from(':012000007669\n:00000001FF\n'));
    await user.click(/^Load .*hex$/);
    await user.sees('Loaded <b>=halt.hex');
    daemon.limitFiles(0);
    await user.sees('Not being saved');
    daemon.limitFiles('unlimited');
    await page.getByText('Not being saved').waitFor({ state: 'detached' });
  });
});
