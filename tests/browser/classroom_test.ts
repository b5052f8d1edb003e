// A whole lesson with a teacher and three pupils, and then a session that is shared and broadcast.
import assert from 'node:assert/strict';
import { PHONE, eventually, scenario } from './harness';

const ROOM = '7/<i>Б</i>';
const NAMES = ['<img src=x> "Оля"', '=1+1', '../../Boris'];
const FILE = '..<b>"=task.rk';
/** A tape file for 2000H: MVI C,'*'; CALL F809H, which prints it; JMP F86CH, the Monitor. */
const STAR = [0x0e, 0x2a, 0xcd, 0x09, 0xf8, 0xc3, 0x6c, 0xf8];
const TASK = [0x20, 0x00, 0x20, 0x07, ...STAR, 0x00, 0x00, 0xe6, 0x38, 0x2d];
const SMALL = { viewport: { width: 400, height: 440 } };

/** The names in a zip's central directory. */
function namesIn(zip) {
  const names = [];
  let at = zip.readUInt32LE(zip.lastIndexOf('PK\x05\x06') + 16);
  while (zip.toString('latin1', at, at + 4) === 'PK\x01\x02') {
    const [name, extra, comment] = [28, 30, 32].map((field) => zip.readUInt16LE(at + field));
    names.push(zip.toString('utf8', at + 46, at + 46 + name));
    at += 46 + name + extra + comment;
  }
  return names;
}

async function join(pupil, name) {
  await pupil.fill('Your name', name);
  await pupil.click('Join');
}

scenario('a lesson, on a plain http host name', async ({ daemon, visit, step }) => {
  const teacher = await visit(daemon.link);
  const { page } = teacher;
  const pupils = [];
  const card = (name) => page.locator('.wall li').filter({ hasText: name });
  const toWall = () => page.getByTitle('The whole class').click();
  const allShow = (pattern) => Promise.all(pupils.map((pupil) => pupil.screenShows(pattern)));
  const allSee = (text) => Promise.all(pupils.map((pupil) => pupil.sees(text)));
  let code;

  await step('an admin makes a teacher, who opens a room', async () => {
    await teacher.click('Link for a teacher');
    await teacher.follow(await page.getByLabel('The new link').inputValue());
    await teacher.click('Open a classroom: Radio-86RK');
    await teacher.fill('Name', ROOM);
    await teacher.answer('Open');
    await page.getByRole('heading', { name: ROOM }).waitFor();
    await page.getByRole('img', { name: 'QR code' }).waitFor();
    code = await page.locator('.code').innerText();
  });

  await step('pupils join by the link and by the code, and appear on the wall', async () => {
    const link = `${daemon.origin}/#join=${code}`;
    pupils.push(
      await visit(link, PHONE),
      await visit(link, SMALL),
      await visit(daemon.origin, SMALL),
    );
    await pupils[2].page.getByPlaceholder('Class code').fill(` ${code.toLowerCase()}`);
    await pupils[2].click('Join');
    for (const [at, pupil] of pupils.entries()) {
      await join(pupil, NAMES[at]);
      await pupil.sees(`Note the class code ${code} and your PIN`);
      await pupil.click('Dismiss');
      await pupil.sees(ROOM);
      assert.doesNotMatch(await pupil.page.innerText('body'), /\d{6}/);
      await pupil.screenShows(/-->/);
      await pupil.type(String(at + 1));
      await pupil.screenShows(RegExp(`-->${at + 1}\\s*$`));
      await teacher.seesPicture(`.wall li:nth-child(${at + 1})`);
    }
    assert.deepEqual(await page.locator('.wall h3').allTextContents(), NAMES);
    const attaches = teacher.called('attach');
    assert.ok(attaches.length > NAMES.length && attaches.every(({ glance }) => glance));
    assert.ok(!(await pupils[0].scrollsSideways()));
  });

  await step(
    'a hand goes up; the teacher looks, takes the keyboard and gives it back',
    async () => {
      const [olya] = pupils;
      await olya.click('Raise hand');
      await teacher.click(`Hand up. Lower the hand of ${NAMES[0]}`);
      await olya.button('Raise hand').waitFor();
      await card(NAMES[0]).getByRole('link').click();
      await teacher.click('Take the keyboard');
      await olya.sees('has the keyboard');
      await teacher.sees('You have the keyboard');
      await olya.type('X');
      await teacher.type('T');
      await olya.screenShows(/-->1T\s*$/);
      await teacher.click('Give it back');
      await olya.page.getByText('has the keyboard').waitFor({ state: 'detached' });
      await olya.type('1');
      await teacher.screenShows(/-->1T1\s*$/);
    },
  );

  await step('one screen is shown to the class', async () => {
    await teacher.click('Show to the class');
    await pupils[0].sees('The class sees your screen');
    await pupils[1].sees('The teacher is showing');
    await pupils[1].click('The screen as text');
    await pupils[1].sees('-->1T1');
    await teacher.click('Stop showing');
    await pupils[1].sees('-->2');
    await toWall();
  });

  await step('all are paused, locked and let go', async () => {
    await teacher.click('Pause all');
    await allSee('Paused');
    await teacher.click('Resume all');
    await teacher.click('Lock all');
    await allSee('The keyboard is locked');
    await pupils[1].type('X');
    for (const name of ['Reset', 'Pause']) assert.ok(await pupils[1].button(name).isDisabled());
    assert.ok(await pupils[1].page.getByLabel('Timeline').isDisabled());
    await teacher.click('Unlock all');
    await pupils[1].page.getByText('is locked').waitFor({ state: 'detached' });
    await pupils[1].type('2');
    await pupils[1].screenShows(/-->22\s*$/);
  });

  await step('work is checked and collected, and names stay text', async () => {
    await teacher.click('Check work');
    await teacher.fill('Test script', 'expect "-->22" within 100ms');
    await teacher.answer('Check');
    assert.match(await page.getByRole('dialog').innerText(), /^1 of 3 passed/);
    assert.deepEqual(await page.getByRole('rowheader').allTextContents(), NAMES);
    const csv = String(await teacher.download('Download CSV'));
    assert.ok(csv.includes('"<img src=x> ""Оля"""'), csv);
    assert.match(csv, /^"?'=1\+1/m);
    const zip = await teacher.downloadFile('Collect work');
    assert.equal(zip.name, '7__i_Б__i_.zip');
    const paths = namesIn(zip.contents);
    assert.equal(paths.filter((path) => path.endsWith('.png')).length, NAMES.length);
    for (const path of paths) assert.match(path, /^(?!\.\.?\/)[^/\\<>"]+\/[^/\\]+$/);
  });

  await step('a file and a machine are handed out, and earlier work is kept', async () => {
    await teacher.click('Reset all');
    await teacher.answer('Reset');
    await allShow(/-->\s*$/);
    await teacher.drop('.room', { [FILE]: TASK });
    await teacher.sees(`Hand out to everyone: ${FILE}`);
    await teacher.answer('Hand out');
    await allShow(/\*/);
    await page.getByRole('link', { name: 'My machine' }).click();
    await teacher.screenShows(/-->/);
    await teacher.type('77');
    await teacher.screenShows(/-->77/);
    await teacher.click('Hand out');
    await teacher.answer('Hand out');
    await allShow(/-->77\s*$/);
    await pupils[2].click('Library');
    const kept = ['Before the hand-out', 'Before the hand-out', "Before the teacher's reset"];
    const names = pupils[2].page.locator('.item b');
    await eventually(async () => assert.deepEqual((await names.allInnerTexts()).sort(), kept));
    await toWall();
  });

  await step('a new code is asked about, and pupils can look it up with their PIN', async () => {
    await teacher.click('New code');
    await teacher.answer('Cancel');
    assert.deepEqual(teacher.called('setJoining'), []);
    await teacher.click('New code');
    await teacher.answer('New code');
    await eventually(async () => assert.notEqual(await page.innerText('.code'), code));
    code = await page.innerText('.code');
    await pupils[2].click('How to come back');
    const [, shownCode, name, pin] = await pupils[2].page.locator('dialog dd').allInnerTexts();
    assert.deepEqual([shownCode, name], [code, NAMES[2]]);
    assert.match(pin, /^\d{6}$/);
    await pupils[2].answer('Close');
  });

  await step(
    'a pupil comes back after a restart, and with a PIN when joining is closed',
    async () => {
      const boris = pupils[2];
      await boris.type('3');
      await boris.screenShows(/-->773/);
      await page.getByLabel('New pupils may join').click();
      await page.waitForSelector('.join-card.closed');
      await daemon.restart();
      await boris.page.reload();
      await boris.click('Leave');
      await boris.answer('Leave');
      await boris.sees('You need a code');
      await boris.follow(`${daemon.origin}/#join=${code}`);
      await join(boris, 'Latecomer');
      await boris.page.waitForSelector('.notice.error');
      await join(boris, NAMES[2]);
      await teacher.click(`PIN of ${NAMES[2]}`);
      // The PIN goes to its own field with no click, and not to the end of the name.
      await boris.page.getByLabel('Your PIN').waitFor();
      await boris.page.keyboard.type(await page.locator('dialog .code').innerText());
      await teacher.answer('Close');
      await boris.click('Join');
      await boris.screenShows(/-->773/);
      await teacher.sees('3 of 3 here');
    },
  );

  await step('a pupil is removed, and the room is closed', async () => {
    await teacher.click(`Remove ${NAMES[1]}`);
    await teacher.answer('Remove');
    await pupils[1].sees('This session has ended');
    await teacher.sees('2 of 2 here');
    await teacher.click('Close the classroom');
    await teacher.answer('Close the classroom');
    await allSee('This session has ended');
    await teacher.sees('The machine hall');
  });

  const [owner, [viewer, player]] = [teacher, pupils];

  await step(
    'the keyboard is asked for, taken, given, and lost when its holder drops',
    async () => {
      await teacher.follow(daemon.link);
      await owner.click('Switch on Radio-86RK');
      await owner.click('Share');
      await owner.click('In turn');
      await page.getByLabel('Who is it for?').fill(NAMES[0]);
      await page.getByLabel('How long').selectOption({ label: 'Works for 1 hour' });
      await owner.click('Link for players');
      await owner.sees(/^until /);
      await player.follow(await page.getByLabel('The new link').inputValue());
      await player.click('Ask for the keyboard');
      await owner.sees(`${NAMES[0]} has the keyboard.`);
      await owner.click('Take the keyboard');
      await player.click('Ask for the keyboard');
      await owner.sees('asks for the keyboard');
      await owner.button(`Give the keyboard to ${NAMES[0]}`).first().click();
      await player.sees('You have the keyboard');
      await player.type('5');
      await owner.screenShows(/-->5/);
      await player.follow('about:blank');
      await owner.sees('The keyboard is free');
    },
  );

  await step('anyone may watch what is published, bare too, and try a copy', async () => {
    await viewer.follow(`${daemon.origin}/#watch=none`);
    await viewer.sees('This session is not available');
    for (const label of ['List it publicly', 'Spectators may try']) {
      await page.getByLabel(label).click();
      await eventually(async () => assert.ok(await page.getByLabel(label).isChecked()));
    }
    await viewer.page.evaluate(() => sessionStorage.clear());
    await viewer.follow(daemon.origin);
    await viewer.page.getByRole('link', { name: 'Radio-86RK' }).click();
    await page.getByTitle('2 watching').waitFor();
    await viewer.click('Try it yourself');
    await viewer.click('The screen as text');
    await viewer.tapKeys('6');
    await viewer.sees('-->56');
    await owner.screenShows(/-->5\s*$/);
    await viewer.follow(await page.getByLabel('The picture alone').inputValue());
    await viewer.page.waitForSelector('.header', { state: 'detached' });
    assert.ok((await viewer.canvasMatchesServer()) > 0);
  });
});
