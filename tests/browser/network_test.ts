// The page on a link that stalls, half-closes or is slow, and in a tab whose timers barely run.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { KeyboardAction, KeyboardMode, Role } from '../../clients/web/src/net/mashzal_pb';
import { eventually, scenario, SCREEN } from './harness';
import { Relay } from './relay';

const LEASE_MS = 4000;
const LIMITS = ['heartbeat-milliseconds=300', `lease-seconds=${LEASE_MS / 1000}`];
const KEYBOARD_PORT_C = 0x8002;
const CTRL_UP = 0x40;
const NOT_ANSWERING = 'The server is not answering';

/** Runs in the page. While `window.throttled` is set no timer fires, as in a tab long hidden. */
function throttleTimers() {
  for (const name of ['setInterval', 'setTimeout']) {
    const start = window[name];
    window[name] = (work, ms) => start(() => window.throttled || work(), ms);
  }
}

scenario(
  'a bad network',
  async ({ t, daemon, visit, step }) => {
    const relay = await Relay.start(t, daemon.link);
    const owner = await visit(daemon.link);
    await owner.click('Switch on Radio-86RK');
    await owner.screenShows(/-->/);
    const { id } = (await owner.call('getSession')).value;
    const { token } = (await owner.call('invite', { role: Role.PLAYER })).value;
    const player = await visit('about:blank');
    const { page } = player;
    await page.addInitScript(throttleTimers);
    await page.goto(new URL(`#token=${token}&session=${id}`, relay.link).href);
    await player.sees('Keys go to the machine');

    const session = async () => (await owner.call('getSession')).value;
    const ctrlIsDown = async () => {
      const { value } = await owner.call('readMemory', { address: KEYBOARD_PORT_C, count: 1 });
      return !(value[0] & CTRL_UP);
    };
    const holdCtrl = () =>
      eventually(async () => {
        await page.focus(SCREEN);
        await page.keyboard.up('Control');
        await page.keyboard.down('Control');
        assert.ok(await ctrlIsDown());
      });
    const ctrlComesUp = async () => {
      await eventually(async () => assert.ok(!(await ctrlIsDown())));
      await page.keyboard.up('Control');
    };
    const markSocket = () => page.evaluate(() => void (window.old = window.socket));
    const hasSameSocket = () => page.evaluate(() => window.socket === window.old);

    await step('an outage is shown, and costs only the held key', async () => {
      await holdCtrl();
      await markSocket();
      relay.stallAll();
      await player.sees(NOT_ANSWERING);
      await player.sees('No connection');
      await ctrlComesUp();
      await player.type('12');
      relay.resume();
      await player.sees('Keys go to the machine');
      await owner.screenShows(/-->12/);
      assert.ok(await hasSameSocket());
    });

    await owner.call('setSharing', { sharing: { keyboard: KeyboardMode.LEASE } });
    const cuts = {
      'the server hears nothing': () => relay.stall('toServer'),
      'the page hears nothing': () => relay.stall('toClient'),
      'only the page is hung up on': () => relay.halfClose(),
    };
    for (const [name, cut] of Object.entries(cuts)) {
      await step(`when ${name}, a new connection replaces the old`, async () => {
        await player.call('keyboard', { action: KeyboardAction.ASK });
        await player.sees('You have the keyboard');
        await holdCtrl();
        await markSocket();
        const { holder } = await session();
        cut();
        await ctrlComesUp();
        await eventually(async () => assert.notEqual((await session()).holder, holder));
        await eventually(async () => assert.ok(!(await hasSameSocket())));
        await page.waitForSelector('.offline', { state: 'detached' });
        await eventually(async () => assert.equal((await session()).viewers, 2));
        assert.notEqual((await session()).holder, 0);
      });
    }

    await step('the holder keeps the keyboard in full screen with no timers', async () => {
      await player.click('Full screen');
      await player.button('Leave full screen').waitFor();
      await page.evaluate(() => (window.throttled = true));
      await sleep(LEASE_MS + 1000);
      assert.notEqual((await session()).holder, 0);
      await page.evaluate(() => (window.throttled = false));
      await player.click('Leave full screen');
    });

    await step('a large file goes up and comes down with a progress bar', async () => {
      const file = randomBytes(600_000);
      const seesProgress = (label) =>
        eventually(async () => {
          const done = await page.getByLabel(label).evaluate((bar) => bar.position);
          assert.ok(done > 0 && done < 1);
        });
      relay.bytesPerSecond = 300_000;
      await markSocket();
      await player.click('Library');
      await player.upload('Add a file…', 'big.bin', file);
      await seesProgress('Sending big.bin');
      const [copy] = await Promise.all([
        player.download('Download big.bin'),
        seesProgress('Receiving 0.57 MiB'),
      ]);
      assert.ok(copy.equals(file));
      assert.ok(await hasSameSocket());
    });
  },
  LIMITS,
);
