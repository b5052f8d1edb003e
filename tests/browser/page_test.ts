// One user's visit to the page. Each step goes on from where the last one ended.
import assert from 'node:assert/strict';
import { uk } from '../../clients/web/src/languages/uk';
import { Control, ErrorCode } from '../../clients/web/src/net/mashzal_pb';
import { driver, isFirefox } from './browsers';
import { PHONE, SCREEN, eventually, scenario } from './harness';

const MARKUP = '<img src=x>"&';

/** At 1000H: switches the speaker on and off, with a delay loop of `turns` after each. */
function tone(turns) {
  const delay = (at) => [0x06, turns, 0x05, 0xc2, at + 2, 0x10];
  return [0xfb, ...delay(1), 0xf3, ...delay(8), 0xc3, 0x00, 0x10];
}

async function invite(owner, button) {
  await owner.click('Start');
  await owner.click('Share');
  await owner.page.getByLabel('Who is it for?').fill(MARKUP);
  await owner.click(button);
  return owner.page.getByLabel('The new link').inputValue();
}

async function setting(visitor, wanted) {
  const { settings } = (await visitor.call('getSession')).value;
  return settings.find(({ name }) => name === wanted).value;
}

scenario('the page, on a plain http host name', async ({ daemon, visit, step }) => {
  const owner = await visit(daemon.origin);
  const { page } = owner;
  let player, spectator, snapshot;

  await step(
    'no token and a wrong token are explained; the right one leaves the address',
    async () => {
      assert.equal(await page.evaluate(() => isSecureContext), false);
      await owner.sees('You need a code or a link');
      await owner.follow(`${daemon.origin}/#token=wrong`);
      await owner.sees('This link does not work');
      await page.getByPlaceholder('Paste a link').fill(daemon.link);
      await owner.click('Come in');
      await owner.sees('The machine hall');
      assert.equal(page.url(), `${daemon.origin}/`);
    },
  );

  await step('the whole page is under 150 KB', async () => {
    const sizes = await page.evaluate(() =>
      performance.getEntries().map((e) => e.encodedBodySize ?? 0),
    );
    const total = sizes.reduce((a, b) => a + b);
    assert.ok(total > 10_000 && total < 150_000, `${total} bytes`);
  });

  await step('one click gives a machine, which takes a Monitor command', async () => {
    await owner.click('Switch on Radio-86RK');
    await page.waitForSelector(`${SCREEN}:focus`);
    await owner.screenShows(/-->/);
    const before = await owner.canvasMatchesServer();
    await page.keyboard.type('f100,10f,5a\nd100,10f\n');
    await owner.screenShows(/0100( 5A){16}/);
    assert.ok((await owner.canvasMatchesServer()) > before + 300);
  });

  await step('the screen has its true shape', async () => {
    const png = await owner.download('Save a screenshot');
    const { machines } = (await owner.call('describeMachines')).value;
    const { pixelAspect } = machines.find(({ id }) => id === 'rk86');
    const shape = await page.$eval(SCREEN, (canvas) => canvas.clientWidth / canvas.clientHeight);
    assert.ok(Math.abs(shape - (png.readUInt32BE(16) * pixelAspect) / png.readUInt32BE(20)) < 0.01);
  });

  await step('keys go by character, Cyrillic too, and by position', async () => {
    for (const type of ['keydown', 'keyup'])
      await page.dispatchEvent(SCREEN, type, { code: 'Semicolon', key: 'ж' });
    await page.keyboard.press('q');
    await owner.screenShows(/-->ЖQ/);
    await owner.click('By position');
    await page.keyboard.press('q');
    await owner.screenShows(/-->ЖQJ/);
    await owner.click('By character');
    await page.keyboard.press('Enter');
  });

  await step('a key is let go when the screen loses the focus', async () => {
    await owner.click('On-screen keyboard');
    await page.keyboard.down('ArrowLeft');
    await page.waitForSelector('.cap.down');
    await page.getByLabel('Speed').focus();
    await page.waitForSelector('.cap.down', { state: 'detached' });
    await eventually(() => {
      const { what, down } = owner.inputs.at(-1);
      assert.deepEqual([what.value, down], ['Left', false]);
    });
    await owner.click('On-screen keyboard');
  });

  await step('full screen fills the display, and Shift+Tab reaches the way out', async () => {
    await owner.click('Full screen');
    await page.waitForFunction((screen) => {
      const { width, height } = document.querySelector(screen).getBoundingClientRect();
      return document.fullscreenElement && Math.min(innerWidth - width, innerHeight - height) < 1;
    }, SCREEN);
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Enter');
    await page.waitForFunction(() => !document.fullscreenElement);
  });

  await step(
    "the screen's text can be selected, copied and read out, and text pasted",
    async () => {
      await owner.click('The screen as text');
      await page
        .getByRole('status')
        .getByText(/0100( 5A){16}/)
        .waitFor();
      await page.locator('.screen-text pre').click({ clickCount: 3, position: { x: 20, y: 5 } });
      assert.match(await page.evaluate(() => String(getSelection())), /\S/);
      await owner.click('Copy');
      await owner.click('The screen as text');
      const shown = page.getByRole('dialog').getByRole('textbox');
      await owner.click('Type or paste text');
      await page.keyboard.press('Control+v');
      assert.match(await shown.inputValue(), /0100( 5A){16}/);
      await shown.fill('D108,108☃\n');
      await page.keyboard.press('Control+a');
      await page.keyboard.press('Control+c');
      await owner.click('Cancel');
      await page.waitForSelector(`${SCREEN}:focus`);
      await page.keyboard.press('Control+v');
      await owner.screenShows(/-->D108,108\s+010\w +5A\s/);
      await owner.sees('Left out 1 character');
    },
  );

  await step('a player on a phone types on the drawn keyboard, with a latching Shift', async () => {
    player = await visit(await invite(owner, 'Link for players'), { ...PHONE, listens: true });
    await player.tapKeys('Shift', '1', '1', 'More', 'RusLat', 'More');
    await owner.screenShows(/-->!1/);
    await player.page.getByRole('img', { name: 'РУС: lit' }).waitFor();
    assert.ok(!(await player.scrollsSideways()));
    assert.equal(await player.button('Pause').count(), 0);
    await owner.click('Media');
    snapshot = await owner.download('Save');
  });

  await step('a spectator is asked to turn the sound on, and is refused the keys', async () => {
    spectator = await visit(await invite(owner, 'Link for spectators'), { listens: true });
    if (!isFirefox) {
      // Playwright's own looks into a page count as the user's gestures. Only DevTools' do not.
      const devtools = await spectator.page.context().newCDPSession(spectator.page);
      await eventually(async () => {
        const expression = 'document.body.innerText';
        const { result } = await devtools.send('Runtime.evaluate', { expression });
        assert.match(result.value, /Turn sound on/);
      });
    }
    await spectator.sees('You are watching');
    assert.equal(await spectator.button('Reset').count(), 0);
    const events = [true, false].map((down) => ({ what: { case: 'key', value: '7' }, down }));
    assert.equal((await spectator.call('input', { events })).value?.code, ErrorCode.FORBIDDEN);
    await player.tapKeys('8');
    await spectator.screenShows(/-->!18\s*$/);
  });

  await step('player and spectator see and hear the demo', async () => {
    const before = await spectator.canvasMatchesServer();
    await driver.tap(player.button('Run “Demo”'));
    await spectator.page.mouse.click(5, 300);
    for (const listener of [player, spectator]) {
      await eventually(async () => {
        const { rms, peak } = await listener.hears();
        assert.ok(rms > 0.05 && peak < 1, `level ${rms}, peak ${peak}`);
      });
    }
    await owner.click('Pause');
    for (const watcher of [player, spectator]) {
      assert.ok((await watcher.canvasMatchesServer()) > 2 * before);
      await eventually(async () => assert.ok((await watcher.hears()).peak < 0.001));
    }
    await owner.click('Resume');
  });

  await step('a raw binary asks for its address, and its tone follows the speed', async () => {
    await owner.drop(SCREEN, { 'tone.bin': tone(100) });
    await page.getByLabel('Address, in hex').fill('1000h');
    await owner.click('Load');
    // 3,032 cycles a period at 1.78 MHz, less what the display's DMA takes.
    const pitch = (least, most) =>
      eventually(async () => {
        const { hertz, rms } = await spectator.hears();
        assert.ok(rms > 0.1 && hertz > least && hertz < most, `${hertz} Hz at level ${rms}`);
      });
    await pitch(400, 590);
    await page.getByLabel('Speed').selectOption({ label: '2×' });
    await pitch(800, 1180);
    await page.getByLabel('Speed').selectOption({ label: '1×' });
  });

  await step(
    'a dropped snapshot is known by its contents; a bad file changes nothing',
    async () => {
      await owner.drop(SCREEN, { 'no extension': snapshot });
      await owner.screenShows(/-->!1\s*$/);
      await owner.drop(SCREEN, { [`${MARKUP}.rk`]: [] });
      await owner.sees(`${MARKUP}.rk: the file is empty`);
      await player.drop(SCREEN, { snapshot });
      await player.sees('owner can restore');
      await owner.screenShows(/-->!1\s*$/);
    },
  );

  await step(
    'of two files dropped on a slot the right one goes in, and comes out again',
    async () => {
      const block = [0x20, 0x00, 0x20, 0x00, 0x76, 0x00, 0x00, 0xe6, 0x00, 0x76];
      await owner.click('Media');
      await owner.drop('[data-slot=tape]', {
        'about.txt': Buffer.from('It halts.\n'),
        'halt.rk': block,
      });
      await page.locator('[data-slot=tape]').getByText('halt.rk').waitFor();
      assert.deepEqual([...(await owner.download('Download as .rk'))].slice(0, 10), block);
    },
  );

  await step('a setting reaches the machine', async () => {
    await owner.click('Settings');
    await page.getByRole('group', { name: 'Writable font' }).getByText('On').click();
    await eventually(async () => assert.equal(await setting(owner, 'font-ram'), 'on'));
  });

  await step('a reload and a lost connection both come back to the session', async () => {
    await page.reload();
    await page.waitForSelector(`${SCREEN}:focus`);
    await page.evaluate(() => window.socket.close());
    await page.waitForFunction(() => window.socket.readyState === WebSocket.OPEN);
    await page.waitForSelector('.offline', { state: 'detached' });
    await page.keyboard.press('9');
    await owner.screenShows(/-->!19/);
    await owner.canvasMatchesServer();
    assert.doesNotMatch(page.url(), /token/);
  });

  await step('what the guest has written is not ejected without a question', async () => {
    await page.keyboard.type('\nO100,100\n');
    await owner.click('Media');
    await owner.sees('Not downloaded');
    await owner.click('Eject');
    await owner.click('Cancel');
    assert.ok((await owner.call('getSession')).value.slots[0].written);
    await owner.click('Reset');
    await owner.click('Eject');
    await owner.click('Go on');
    await page.locator('[data-slot=tape]').getByText('Empty').waitFor();
  });

  await step('a revoked spectator is shown out', async () => {
    await owner.click('Share');
    const row = page.getByRole('listitem').filter({ hasText: `Spectator${MARKUP}` });
    await row.getByRole('button').click();
    await spectator.sees('You no longer have access');
    await spectator.page.reload();
    await spectator.sees('This link does not work');
  });

  await step('the lobby shows the session with its screen, and closes it', async () => {
    await page.getByTitle('All machines').click();
    await owner.seesPicture('.running');
    await owner.click('Close Radio-86RK');
    await owner.click('Close session');
    await player.sees('This session has ended');
    await page.waitForSelector('.running', { state: 'detached' });
  });

  await step(
    'a machine in colour, with DIP switches and a stick, needs no code of its own',
    async () => {
      await owner.click('Switch on Orion-Pro');
      await page.waitForSelector(`${SCREEN}:focus`);
      await eventually(async () => assert.ok((await owner.canvasMatchesServer()) > 300));
      await owner.click('As a stick');
      await page.click(SCREEN, { position: { x: 0, y: 0 } });
      await eventually(() => {
        const sent = owner.inputs
          .map(({ what, value }) => `${Control[what.value]}=${value}`)
          .join();
        assert.match(sent, /STICK_X=-128,STICK_Y=-128,BUTTON_1=1,BUTTON_1=0$/);
      });

      const before = parseInt(await setting(owner, 'dip'), 16);
      await owner.click('Settings');
      await page.getByRole('switch').nth(2).click();
      await eventually(async () =>
        assert.equal(parseInt(await setting(owner, 'dip'), 16), before ^ 4),
      );
    },
  );

  await step('the page speaks four languages, help cards included', async () => {
    await page.getByLabel('Language').selectOption({ label: 'Українська' });
    await owner.sees('Натисніть Enter, щоб увійти в Монітор');
    await owner.sees('Переклад зроблено мовною моделлю');
    assert.equal(await page.getAttribute('html', 'lang'), 'uk');
  });

  await step('Shift+Tab leads from the screen through every control, and back', async () => {
    await page.waitForSelector(`${SCREEN}:focus`);
    const controls = await page.locator('a[href], button, input, select, summary').count();
    for (let left = controls; left > 0; left--) await page.keyboard.press('Shift+Tab');
    await page.waitForSelector('.skip:focus');
    await page.keyboard.press('Enter');
    await page.waitForSelector(`${SCREEN}:focus`);
  });

  await step('the daemon stops cleanly under its pages', async () => {
    assert.equal(await daemon.stop(), 0);
    await owner.sees(uk.signIn.reconnecting);
  });
});
