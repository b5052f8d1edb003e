// axe-core on every screen of the page, in both themes.
import assert from 'node:assert/strict';
import axe from 'axe-core';
import { PHONE, SCREEN, scenario } from './harness';

/** Runs in the page: what is serious or critical in its present theme, and then in the other. */
async function findViolations() {
  const options = { resultTypes: ['violations'], rules: { 'target-size': { enabled: true } } };
  const { violations } = await window.axe.run(options);
  document.documentElement.classList.toggle('dark');
  violations.push(...(await window.axe.run({ runOnly: ['color-contrast'] })).violations);
  document.documentElement.classList.toggle('dark');
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) =>
      nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 150)} ${failureSummary}`),
    );
}

scenario('accessibility', async ({ daemon, visit, step }) => {
  const found = [];
  /** Audits what a user sees, once it shows `text`. */
  const audit = async ({ page }, text) => {
    if (text) await page.getByText(text).first().waitFor();
    if (await page.evaluate(() => !window.axe)) await page.evaluate(axe.source);
    found.push(...(await page.evaluate(findViolations)).map((line) => `At "${text}": ${line}`));
  };
  const screens = (title, body) =>
    step(title, async () => {
      await body();
      assert.equal(found.length, 0, found.join('\n'));
    });
  const owner = await visit(daemon.link);
  const guest = await visit(`${daemon.origin}/#token=wrong`, PHONE);

  await screens('a session, with each tab and dialog', async () => {
    await owner.click('Switch on Orion-Pro');
    await owner.page.waitForSelector(SCREEN);
    await owner.call('keepSnapshot', { name: 'Kept' });
    await owner.call('setSharing', { sharing: { published: true, tryable: true, keyboard: 1 } });
    await owner.click('On-screen keyboard');
    await owner.click('Reset');
    await audit(owner, /^Undo$/);
    await owner.click('On-screen keyboard');
    for (const [tab, text] of [
      ['Media', 'Raw bytes'],
      ['Library', 'KiB'],
      ['Settings', 'Switch off and on'],
      ['Share', 'The picture alone'],
    ]) {
      await owner.click(tab);
      await audit(owner, text);
    }
    await owner.click('Debugger');
    await owner.click(/^Back:/);
    await owner.click('The screen as text');
    await owner.page.waitForSelector('.bytes');
    await audit(owner, 'In the past');
    await owner.click('Type or paste text');
    await audit(owner, 'It is typed as fast');
    await owner.answer('Cancel');
  });

  await screens('the ways in, and a spectator on a phone', async () => {
    await audit(guest, 'This link does not work');
    await guest.page.evaluate(() => sessionStorage.clear());
    await guest.page.reload();
    await audit(guest, 'Open to watch');
    await guest.page.getByRole('link', { name: 'Orion-Pro' }).click();
    await audit(guest, 'Try it yourself');
    await guest.page.evaluate(() => (location.hash += '&view=bare'));
    await guest.page.waitForSelector('.header', { state: 'detached' });
    await audit(guest);
  });

  await screens('the lobby, and a classroom from both sides', async () => {
    await owner.page.getByTitle('All machines').click();
    await owner.click('Link for a teacher');
    await audit(owner, 'Copy it now');
    await owner.click('Open a classroom');
    await owner.fill('Name', '7B');
    await audit(owner, 'Everyone starts with');
    await owner.answer('Open');
    await guest.page.goto(`${daemon.origin}/#join=${await owner.page.innerText('.code')}`);
    await audit(guest, 'Join the class');
    await guest.fill('Your name', 'Olya');
    await guest.click('Join');
    await guest.page.getByRole('button', { name: 'Dismiss' }).click();
    await guest.click('Raise hand');
    await audit(guest, 'Lower hand');
    await guest.click('How to come back');
    await audit(guest, 'Keep the PIN');
    await owner.page.getByLabel('New pupils may join').click();
    await owner.page.waitForSelector('.join-card.closed');
    await audit(owner, 'Hand up');
    await owner.click('Check work');
    await owner.fill('Test script', 'expect "NOTHING" within 1ms');
    await owner.answer('Check');
    await audit(owner, '0 of 1 passed');
  });
});
