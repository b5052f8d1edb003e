// A pupil who has rewound her machine, as she and her teacher see it.
import assert from 'node:assert/strict';
import { eventually, scenario } from './harness';

/** A WAV file with no sound in it is shorter than this. */
const EMPTY_WAV_BYTES = 200;

scenario('a rewound pupil in a lesson', async ({ daemon, visit, step }) => {
  const teacher = await visit(daemon.link);
  await teacher.click('Link for a teacher');
  await teacher.page.goto(await teacher.page.getByLabel('The new link').inputValue());
  await teacher.click('Open a classroom: Radio-86RK');
  await teacher.fill('Name', '7B');
  await teacher.answer('Open');
  const code = await teacher.page.locator('.code').innerText();
  const pupil = await visit(`${daemon.origin}/#join=${code}`);
  await pupil.fill('Your name', 'Ann');
  await pupil.click('Join');
  await pupil.screenShows(/-->/);
  await pupil.type('55');
  await pupil.screenShows(/-->55/);

  const check = async (script) => {
    await teacher.click('Check work');
    await teacher.fill('Test script', script);
    await teacher.answer('Check');
  };

  await step('the wall shows who is in the past', async () => {
    await pupil.page.getByLabel('Timeline', { exact: true }).press('Home');
    await teacher.page.locator('.wall li').getByText('In the past').waitFor();
  });

  await step('an export from the first frame holds nothing later, unless asked', async () => {
    await pupil.click('Library');
    assert.ok((await pupil.download('WAV')).length < EMPTY_WAV_BYTES);
    const span = pupil.page.getByLabel('How much');
    await span.selectOption({ label: 'The whole timeline, also after this moment' });
    await eventually(async () => assert.ok((await pupil.download('WAV')).length > EMPTY_WAV_BYTES));
  });

  await step('a mistake in the script fails no pupil, and her present passes', async () => {
    await check('expcet "55"');
    await teacher.sees('No pupil was checked: line 1');
    await check('expect "-->55" within 100ms');
    await teacher.sees('1 of 1 passed');
    await teacher.answer('Close');
  });

  await step('a reset of all keeps her work', async () => {
    await teacher.click('Reset all');
    await teacher.answer('Reset');
    await pupil.screenShows(/-->\s*$/);
    await pupil.sees("Before the teacher's reset");
  });
});
