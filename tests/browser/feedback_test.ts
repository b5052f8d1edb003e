// The page says what happened and no more, and loses no work to a slip of the hand.
import assert from 'node:assert/strict';
import { KeyboardMode, Role } from '../../clients/web/src/net/mashzal_pb';
import { SCREEN, eventually, scenario } from './harness';

/** At 1000H, for the 8080: INR B; JMP 1000H. */
const COUNTER = Buffer.from([0x04, 0xc3, 0x00, 0x10]);
/** At 0300H, for the 6502: STA C400H, which starts the Z80 card of slot 4; JMP 0303H. */
const START_Z80 = Buffer.from([0x8d, 0x00, 0xc4, 0x4c, 0x03, 0x03]);

scenario('feedback and undo', async ({ daemon, visit, step }) => {
  const owner = await visit(daemon.link);
  const { page } = owner;
  const field = (name) => page.getByLabel(name, { exact: true });
  const shows = (name, value) =>
    eventually(async () => assert.equal(await field(name).inputValue(), value));
  const ask = async (name, argument) => (await owner.call(name, argument)).value;
  const sessionCount = async () => (await ask('listSessions', { follow: true })).sessions.length;
  const toLobby = () => page.evaluate(() => (location.hash = ''));
  /** Clicks in one go, so that no reply can come between the clicks. */
  const clickAll = (locator) => locator.evaluateAll((all) => all.forEach((one) => one.click()));
  const undo = async (notice) => {
    await page
      .locator('.notice', { hasText: notice })
      .getByRole('button', { name: 'Undo' })
      .click();
    await owner.sees('Keys go to the machine');
  };
  const guest = await visit('about:blank');
  const invite = async (role) => {
    const invitation = await ask('invite', { role });
    await guest.page.goto(`${daemon.origin}/#token=${invitation.token}`);
    return invitation;
  };
  await owner.sees('The machine hall');

  await step('a refused file leaves no session behind, nor does a cancelled one', async () => {
    await owner.drop('[data-machine=rk86]', { 'empty.rk': [] });
    await owner.sees('the file is empty');
    assert.equal(await sessionCount(), 0);
    await owner.drop('[data-machine=rk86]', { 'code.bin': COUNTER });
    await owner.answer('Cancel');
    await eventually(async () => assert.equal(await sessionCount(), 0));
  });

  await step('Reset, the Pause key and a power cycle can be undone', async () => {
    await owner.open({ machine: 'lviv' });
    await owner.screenShows(/GO/);
    await owner.type('10 print 42\n');
    await owner.screenShows(/10 PRINT 42/);
    await owner.click('Settings');
    for (const [erase, notice] of [
      [() => owner.click('Reset'), 'was reset'],
      [() => page.keyboard.press('Pause'), 'reset key'],
      [() => owner.click('Switch off and on'), 'switched off and on'],
    ]) {
      await erase();
      await owner.screenShows(/^(?![^]*PRINT)/);
      await undo(notice);
      await owner.screenShows(/10 PRINT 42/);
    }
    await page.keyboard.type('run\n');
    await owner.screenShows(/RUN\s+42/);
  });

  await step('Undo asks before it drops what has been typed since', async () => {
    await owner.open({ machine: 'rk86' });
    await owner.screenShows(/-->/);
    await owner.click('Reset');
    await owner.sees('was reset');
    await owner.type('77');
    await owner.screenShows(/-->77/);
    await owner.click('Undo');
    await owner.answer('Cancel');
    await owner.screenShows(/-->77/);
  });

  await step('a dropped disk is undone to the very moment, also within a pause', async () => {
    await owner.open({ machine: 'pravetz-8a' });
    await ask('insertBlank', { slot: 'drive1', kind: 'dsk' });
    const disk = (await ask('exportMedia', { slot: 'drive1' })).contents;
    await ask('eject', { slot: 'drive1' });
    await owner.click('Pause');
    await owner.button('Resume').waitFor();
    await ask('writeMemory', { address: 0x300, values: Buffer.from('kept') });
    const before = await ask('hashState');
    await owner.drop(SCREEN, { 'game.dsk': disk });
    await owner.sees('Loaded game.dsk');
    await undo('Loaded game.dsk');
    await eventually(async () => assert.deepEqual(await ask('hashState'), before));
    assert.ok((await ask('getSession')).paused);
  });

  await step('at a breakpoint of the Z80 card, Memory shows what the Z80 sees', async () => {
    await owner.open({ machine: 'pravetz-8a', settings: [{ name: 'softcard', value: 'on' }] });
    await owner.screenShows(/]/);
    await owner.click('Debugger');
    const space = () => field('Address space').evaluate((list) => list.selectedOptions[0].text);
    assert.match(await space(), /6502/);
    await ask('setPaused', { paused: true });
    await ask('writeMemory', { space: 'z80', address: 0, values: Buffer.from([0, 0, 0x18, 0xfe]) });
    await ask('writeMemory', { address: 0x300, values: START_Z80 });
    await ask('jump', { address: 0x300 });
    await ask('setBreakpoints', { breakpoints: [{ address: 2 }] });
    await owner.click('Run');
    await owner.sees('Registers · Z80');
    await shows('[0002]', '18');
    assert.match(await space(), /Z80/);
  });

  await step('typing replaces a field, while the machine runs and after Enter', async () => {
    await owner.open({ machine: 'rk86' });
    await owner.screenShows(/-->/);
    await ask('writeMemory', { address: 0x1000, values: COUNTER });
    await ask('jump', { address: 0x1000 });
    await owner.click('Debugger');
    await field('BC').click();
    const first = await field('BC').inputValue();
    await eventually(async () => assert.notEqual(await field('BC').inputValue(), first));
    await page.keyboard.type('7');
    await shows('BC', '7');
    await page.keyboard.press('Escape');
    await field('DE').click();
    await page.keyboard.type('12\n34\n');
    await shows('DE', '0034');
  });

  await step('a byte that is typed into ROM is explained', async () => {
    await owner.click('Stop');
    await field('Show memory from').fill('F800');
    await page.keyboard.press('Enter');
    await field('[F800]').fill('00');
    await page.keyboard.press('Enter');
    await owner.sees('[F800] reads C3, not 00. It is ROM');
  });

  await step(
    'after Back, the Enter that sets a register does not cancel the question',
    async () => {
      await owner.click(/^Back:/);
      await owner.sees('In the past');
      await field('HL').click();
      await page.keyboard.type('abcd');
      for (let times = 0; times < 3; times++) await page.keyboard.down('Enter');
      await page.keyboard.up('Enter');
      await owner.answer('Go on from here');
      await shows('HL', 'ABCD');
    },
  );

  await step('quick clicks on switches, breakpoints and options all count', async () => {
    await clickAll(page.locator('.listing li:nth-child(-n+2) button'));
    await eventually(async () => assert.equal((await ask('readCpu')).breakpoints.length, 2));
    await owner.open({ machine: 'orion-pro' });
    const dip = async () =>
      parseInt((await ask('getSession')).settings.find(({ name }) => name === 'dip').value, 16);
    const before = await dip();
    await owner.click('Settings');
    await clickAll(page.locator('[role=switch]:nth-of-type(-n+2)'));
    await eventually(async () => assert.equal(await dip(), before ^ 3));
    await owner.click('Share');
    await clickAll(page.getByRole('checkbox'));
    await eventually(async () => {
      const { published, tryable } = (await ask('getSession')).sharing;
      assert.ok(published && tryable);
    });
  });

  await step('"Not downloaded" ends with a download, and comes back with new work', async () => {
    await owner.open({ machine: 'rk86' });
    await owner.screenShows(/-->/);
    await owner.click('Media');
    const record = () => ask('type', { text: 'O100,100\n\n\n', wait: true });
    await record();
    await owner.sees('Not downloaded');
    await owner.download('Download as .rk');
    await owner.sees(/^Downloaded$/);
    await record();
    await owner.sees('Not downloaded');
    await owner.download('Download as .wav');
    await owner.sees(/^Downloaded$/);
    await daemon.restart();
    await page.reload();
    await owner.screenShows(/-->/);
    await owner.click('Media');
    await owner.sees(/^Downloaded$/);
    await owner.click('Eject');
    await page.locator('[data-slot=tape]').getByText('Empty').waitFor();
  });

  await step('a double click exports once', async () => {
    await owner.button('Save').dblclick({ delay: 100 });
    await ask('getSession');
    assert.equal(owner.called('saveSnapshot').length, 1);
  });

  await step('the second click of a double click leaves the focus where it belongs', async () => {
    await owner.click('Reset');
    await owner.button('Undo').dblclick({ delay: 100 });
    await page.waitForSelector(`${SCREEN}:focus`);
    await owner.button('Type or paste text').dblclick({ delay: 100 });
    await page.waitForSelector('dialog textarea:focus');
    await owner.answer('Cancel');
  });

  await step('an arrow moves the timeline by a second, and with Shift by a frame', async () => {
    await ask('setPaused', { paused: true });
    await ask('run', { microseconds: 5_000_000n });
    const { lastFrame, frameRate } = await ask('getTimeline');
    await shows('Timeline', String(lastFrame));
    for (const key of ['ArrowLeft', 'ArrowLeft', 'Shift+ArrowLeft'])
      await field('Timeline').press(key);
    const wanted = lastFrame - BigInt(2 * Math.round(frameRate) + 1);
    await eventually(async () => assert.equal((await ask('getTimeline')).frame, wanted));
  });

  await step('the library shows what others keep and delete, under a whole name', async () => {
    await owner.open({ machine: 'rk86' });
    await owner.click('Library');
    await owner.sees('Keep a snapshot');
    const { id } = await ask('keepSnapshot', { name: '1/2' });
    await owner.button('Download 1/2').waitFor();
    assert.match((await ask('fetchItem', { item: id })).name, /^1_2\./);
    const { version } = await ask('listItems');
    assert.deepEqual((await ask('listItems', { knownVersion: version })).items, []);
    await ask('deleteItem', { item: id });
    await page.waitForSelector('.item', { state: 'detached' });
  });

  await step('a player is asked before a reset, and offered nothing that is locked', async () => {
    await invite(Role.PLAYER);
    await guest.click('Reset');
    await guest.answer('Cancel');
    await ask('setSharing', { sharing: { keyboard: KeyboardMode.LOCKED } });
    await guest.sees('The keyboard is locked');
    for (const [tab, names] of [
      ['Start', ['Open file', 'Reset', 'Type or paste text', 'Run “Demo”']],
      ['Media', ['Insert…', 'Load at an address…']],
    ]) {
      await guest.click(tab);
      for (const name of names) assert.ok(await guest.button(name).first().isDisabled(), name);
    }
    await guest.click('Debugger');
    assert.ok(!(await guest.page.getByLabel('PC', { exact: true }).isEditable()));
  });

  await step('a copy has no library, closes when it is left, and says when it ends', async () => {
    await ask('setSharing', { sharing: { tryable: true } });
    await invite(Role.SPECTATOR);
    const before = await sessionCount();
    await guest.click('Try it yourself');
    await guest.click('Library');
    await guest.sees('Save what happened');
    assert.equal(await guest.button('Keep a snapshot').count(), 0);
    await guest.click('Back to watching');
    await eventually(async () => assert.equal(await sessionCount(), before));

    await guest.click('Try it yourself');
    await guest.sees('This is your own copy');
    const copy = (await ask('listSessions', { follow: true })).sessions.at(-1);
    await owner.call('closeSession', {}, copy.id);
    await guest.sees('Your copy has ended, and you are watching again. Its owner closed it.');
    await guest.click('Try it yourself');
    await guest.sees('This is your own copy');
    await guest.page.evaluate(() => window.socket.close());
    await guest.sees('watching again. The connection was lost.');
  });

  await step('a revoked link is not taken for a session that has ended', async () => {
    const { id } = await invite(Role.PLAYER);
    await guest.button('Reset').waitFor();
    await ask('revoke', { invitation: id });
    await guest.sees('You no longer have access');
    await guest.sees('The link was revoked');
  });

  await step('a small picture shows every dot of the screen', async () => {
    await owner.open({ machine: 'rk86', name: 'Dots' });
    await owner.screenShows(/-->/);
    await ask('type', { text: "* . ' * . ' * . ' * . ' * . '", wait: true });
    await ask('setPaused', { paused: true });
    const png = [...(await ask('screenshot')).contents];
    await toLobby();
    const canvas = page.locator('.running', { hasText: 'Dots' }).locator('canvas');
    // As small as on the wall of a full class.
    await canvas.evaluate(
      (canvas) =>
        (canvas.style =
          'position: fixed; inset: 0; z-index: 9; width: 130px; height: 100px; padding: 0'),
    );
    await eventually(async () => {
      const shown = [...(await canvas.screenshot())];
      assert.deepEqual(await page.evaluate(countLostDots, [png, shown]), { lost: 0, any: true });
    });
  });
});

/** Runs in the page: counts the lit pixels of one PNG that are black in a smaller one. */
async function countLostDots(pngs) {
  const [full, small] = await Promise.all(
    pngs.map(async (png) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(png)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      return context.getImageData(0, 0, image.width, image.height);
    }),
  );
  const isLit = ({ data, width }, x, y) => data[4 * (y * width + x) + 1] > 15;
  const dots = [];
  for (let y = 0; y < full.height; y++)
    for (let x = 0; x < full.width; x++) if (isLit(full, x, y)) dots.push([x, y]);
  const scaled = (at, from, to) => Math.floor(((at + 0.5) * to) / from);
  const isLost = ([x, y]) =>
    !isLit(small, scaled(x, full.width, small.width), scaled(y, full.height, small.height));
  return { lost: dots.filter(isLost).length, any: dots.length > 0 };
}
