// Every machine on a small phone, upright and on its side.
import assert from 'node:assert/strict';
import { PHONE, SCREEN, eventually, scenario } from './harness';

/** What a browser leaves of a display of 360 by 740. */
const VIEWPORTS = [
  { width: 360, height: 640 },
  { width: 740, height: 300 },
];
/** In CSS pixels. WCAG 2.2 asks for 24 by 24. */
const LEAST_KEY = { width: 26, height: 36 };
const LEAST_SCREEN_HEIGHT = 180;

scenario('a phone', async ({ daemon, visit, step }) => {
  const user = await visit(daemon.link, PHONE);
  const { page } = user;
  await user.sees('The machine hall');
  const { machines } = (await user.call('describeMachines')).value;
  const boxesOf = (page, selector) =>
    page.$$eval(selector, (all) =>
      all.map((one) => ({ name: one.dataset.key, ...one.getBoundingClientRect().toJSON() })),
    );

  /** Resolves to the names of the keys that are shown. */
  async function checkLayout({ width, height }, shownIn = page) {
    const [screen] = await boxesOf(shownIn, SCREEN);
    const caps = await boxesOf(shownIn, '.cap');
    assert.ok(screen.height >= LEAST_SCREEN_HEIGHT, `the screen is ${screen.height} high`);
    for (const box of [screen, ...caps]) {
      const inView = box.left >= 0 && box.top >= 0 && box.right <= width && box.bottom <= height;
      assert.ok(inView, `out of view: ${JSON.stringify(box)}`);
      const isLarge = box.width >= LEAST_KEY.width && box.height >= LEAST_KEY.height;
      assert.ok(isLarge, `too small: ${JSON.stringify(box)}`);
    }
    for (const cap of caps) assert.ok(cap.top >= screen.bottom || cap.left >= screen.right);
    return caps.map(({ name }) => name);
  }

  for (const { id, name, keys } of machines) {
    await step(`${name}: all keys are large, and in view with the screen`, async () => {
      await user.open({ machine: id });
      for (const viewport of VIEWPORTS) {
        await page.setViewportSize(viewport);
        const shown = new Set();
        for (let turn = 0; turn < 2; turn++) {
          for (const key of await eventually(() => checkLayout(viewport))) shown.add(key);
          await user.tapKeys('More');
        }
        assert.deepEqual(shown, new Set([...keys.map((key) => key.name), 'More']));
      }
    });
  }

  await step("a pupil's banner leaves room for the keys", async () => {
    const { code } = (
      await user.call('openRoom', { machine: { machine: 'orion-pro', name: '7B' } })
    ).value;
    const pupil = await visit(`${daemon.origin}/#join=${code}`, {
      ...PHONE,
      viewport: VIEWPORTS[0],
    });
    await pupil.fill('Your name', 'Olya');
    await pupil.click('Join');
    await pupil.button('Raise hand').waitFor();
    await eventually(() => checkLayout(VIEWPORTS[0], pupil.page));
  });

  await step('keys of both pages reach the machine', async () => {
    await user.open({ machine: 'rk86' });
    await user.screenShows(/-->/);
    await user.tapKeys('D', '1', 'Shift', 'Colon');
    await user.screenShows(/-->D1\*/);
    await user.tapKeys('More', 'F1');
    await eventually(() => assert.equal(user.inputs.at(-1).what.value, 'F1'));
  });
});
