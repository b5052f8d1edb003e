// Fast, sloppy hands; Stop; and files that must come up running.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { SCREEN, scenario } from './harness';

const OVERLAP_MS = 20;
const KEY_MS = 125;

/** Eight keys a second, each going down before the last comes up. */
async function typeWithOverlaps({ page }, keys) {
  await page.focus(SCREEN);
  let held;
  for (const key of keys) {
    if (key === held) await page.keyboard.up(held);
    await page.keyboard.down(key);
    await page.waitForTimeout(OVERLAP_MS);
    if (held && key !== held) await page.keyboard.up(held);
    held = key;
    await page.waitForTimeout(KEY_MS - OVERLAP_MS);
  }
  await page.keyboard.up(held);
}

/** An Orion disk whose first sector stays at B000, prints an asterisk through the BIOS, and halts. */
function orionDisk() {
  const disk = Buffer.alloc(819200, 0xe5);
  disk.set([0xc3, 0x30, 0xb0]);
  disk.set([0xff, 0x0e, 0x2a, 0xcd, 0x09, 0xf8, 0x76], 0x2f);
  return disk;
}

/** A tape of the Radio-86RK's first BASIC: 10 PRINT 6*7. */
const BASIC_TAPE = Buffer.from('d3d3d355 0a22 0a00 9536a63700 000000'.replaceAll(' ', ''), 'hex');

scenario('typing, stopping and starting', async ({ daemon, visit, step }) => {
  const user = await visit(daemon.link);
  const { page } = user;
  const dropInLobby = async (machine, files) => {
    await page.evaluate(() => (location.hash = ''));
    await page.waitForSelector(`[data-machine=${machine}]`);
    await user.drop(`[data-machine=${machine}]`, files);
  };

  await step('overlapping keys arrive as typed, and the keypad has a Return', async () => {
    await user.open({ machine: 'lviv' });
    await typeWithOverlaps(user, [...'10 print 5 : goto 10', 'NumpadEnter', ...'run', 'Enter']);
    await user.screenShows(/( 5\n){3}/);
  });

  await step('Stop ends the program and keeps it', async () => {
    await user.click('Stop the program');
    await user.screenShows(/BREAK IN 10/);
    await typeWithOverlaps(user, [...'list', 'Enter']);
    await user.screenShows(/LIST\n+10 PRINT 5 : GOTO 10\n/);
  });

  await step('a BASIC tape dropped in the lobby comes up in BASIC', async () => {
    await dropInLobby('rk86', { 'answer.bas': BASIC_TAPE });
    await user.screenShows(/BASIC/);
    await typeWithOverlaps(user, [...'run', 'Enter']);
    await user.screenShows(/ 42/);
  });

  await step('a character that arrives as another and a dead key are pointed out', async () => {
    await user.open({ machine: 'orion-pro' });
    await user.click('Run “BASIC”');
    await user.screenShows(/BASIC/);
    await user.type('{');
    await user.sees('"{" arrives as "Ш"');
    await user.click('On-screen keyboard');
    const dead = page.locator('.cap.dead', { hasText: 'ВВОД' });
    await dead.click();
    await user.sees('NumEnter does nothing');
    await user.call('configure', { settings: [{ name: 'dip', value: '12' }] });
    await dead.waitFor({ state: 'detached' });
  });

  await step("what the Orion's BASIC saves can be downloaded", async () => {
    await user.type('\n10 rem kept\ncsave "work"\n');
    await user.click('Media');
    await page.locator('[data-slot=ram-b]').getByText('Not downloaded').waitFor();
    assert.match((await user.download('Download as .ord')).toString('latin1'), /WORK {4}.* KEPT/s);
  });

  await step('a disk offers a button that starts it, and from the lobby it starts', async () => {
    await user.upload('Open file', 'game.odi', orionDisk());
    await page.locator('.notice').getByRole('button', { name: 'Start from this disk' }).click();
    await user.screenShows(/^\s*\*\s*$/);
    await dropInLobby('orion-pro', { 'game.odi.gz': gzipSync(orionDisk()) });
    await user.screenShows(/^\s*\*\s*$/);
  });

  await step('the Orion loads raw code at an address', async () => {
    // LD C,'#'; CALL F809; HALT
    await user.drop(SCREEN, { 'code.bin': [0x0e, 0x23, 0xcd, 0x09, 0xf8, 0x76] });
    await page.getByRole('dialog').getByRole('textbox').fill('1000');
    await page.keyboard.press('Enter');
    await user.screenShows(/#/);
  });
});
