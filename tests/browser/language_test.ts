// A Russian user walks every machine's screens, makes mistakes, and meets no English.
import assert from 'node:assert/strict';
import { ru } from '../../clients/web/src/languages/ru';
import { SCREEN, eventually, scenario } from './harness';

const RUSSIAN = { locale: 'ru-RU', viewport: { width: 1280, height: 800 } };
/** Products, the caps of a PC's keys, and kinds of file, which Russians write in Latin letters. */
const NAMES = new Set(
  `Mashzal Intel ProDOS Apple IIe Disk English iframe listen
  Enter Shift Ctrl Alt Tab Esc Num Home End Insert Delete Backspace PageUp PageDown CapsLock
  ScrollLock Pause AppleSingle zip wav txt png bas rk lvt dsk do po nib woz mg hdv odi rom ord`.split(
    /\s+/,
  ),
);
const PNG = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a, 0, 0, 0, 0];
/** Names that are also messages. They are the user's, so they must stay as they are. */
const OWN_FILE = 'snapshot';
const OWN_PUPIL = 'teacher';

const bytesOf = (text: string) => new TextEncoder().encode(text);

/** Runs in the page. Key caps, code and the guest's own text are the same in every language. */
function readPage(): string[] {
  const texts = [document.title];
  for (const element of document.body.querySelectorAll('*')) {
    for (const name of ['title', 'aria-label', 'alt']) texts.push(element.getAttribute(name) ?? '');
    if (element.closest('code, pre, textarea, noscript, .cap')) continue;
    texts.push(element.getAttribute('placeholder') ?? '');
    for (const node of element.childNodes) if (node instanceof Text) texts.push(node.data);
  }
  return texts;
}

async function assertNoEnglish({ page }, ...own: string[]) {
  const isEnglish = (word) => /[a-z]{2}/.test(word) && !NAMES.has(word) && !own.includes(word);
  const texts = await page.evaluate(readPage);
  const wordsOf = (text) => text.replace(/\S*(\.test|#token=)\S*/g, '').match(/[a-z]+/gi) ?? [];
  assert.deepEqual([...new Set(texts.filter((text) => wordsOf(text).some(isEnglish)))], []);
}

scenario('the page in Russian', async ({ daemon, visit, step }) => {
  const user = await visit(daemon.link, RUSSIAN);
  const { page } = user;
  const openTab = (name) => page.locator('.panel').getByRole('button', { name }).first().click();
  const loadedScripts = (visitor) =>
    visitor.page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .flatMap(({ name }) => /\w+(?=\.js$)/.exec(name) ?? [])
        .sort(),
    );
  let machines;

  await step('only its own language is loaded, and the lobby is in it', async () => {
    await user.sees('СССР, 1986');
    await assertNoEnglish(user);
    assert.deepEqual(await loadedScripts(user), ['app', 'ru']);
    const english = await visit(daemon.link);
    await english.sees('USSR, 1986');
    assert.deepEqual(await loadedScripts(english), ['app']);
    await assert.rejects(assertNoEnglish(english));
    await english.page.close();
    ({ machines } = (await user.call('describeMachines')).value);
  });

  for (const { id, demos } of machines) {
    await step(`${id}: refused files`, async () => {
      await page.locator(`[data-machine="${id}"] button`).first().click();
      await page.waitForSelector(SCREEN);
      await user.drop(SCREEN, { [OWN_FILE]: [] });
      await user.sees(`${OWN_FILE}: файл пуст`);
      await user.drop(SCREEN, { 'А.bas': bytesOf('10 PRINT 1\n20 PRINT "☃"\n') });
      await user.sees(/А\.bas: строка 2 файла: строка Бейсика 20: на этой машине нет символа «☃»/);
      await user.drop(SCREEN, { 'Б.png': PNG, 'В.png': PNG });
      await user.sees(/Ни один из файлов \(2\) не подходит .*Листинг на Бейсике/);
      await assertNoEnglish(user, OWN_FILE);
    });

    await step(`${id}: every tab, the keyboard, the demo and the debugger`, async () => {
      if (!(await page.locator('.cap').count())) await user.click(ru.session.keyboard);
      await page.waitForSelector('.cap');
      if (demos.length > 0) {
        await page
          .getByRole('button', { name: /^Запустить «/ })
          .first()
          .click();
        await page.waitForSelector('.notice.note');
      }
      for (const tab of Object.values(ru.tabs)) {
        await openTab(tab);
        await assertNoEnglish(user, OWN_FILE);
      }
      await openTab(ru.tabs.debugger);
      await user.call('step');
      await user.call('writeMemory', { address: 0x1000, values: new Uint8Array(4) });
      await user.call('setBreakpoints', { breakpoints: [{ address: 0x1000 }] });
      await user.call('jump', { address: 0x1000 });
      await user.call('setPaused', { paused: false });
      await user.sees('Точка останова на 1000');
      await user.sees(/Ничего не делать|Прерваться: вызвать/);
      await page.locator('.registers label').first().hover();
      await user.sees('A: Аккумулятор');
      await assertNoEnglish(user, OWN_FILE);
      await page.goto(daemon.origin);
      await user.sees(ru.lobby.running);
    });
  }

  await step('a pupil is refused, fails a check and is told why the lesson ended', async () => {
    const { id, code } = (await user.call('openRoom', { machine: { machine: 'rk86', name: '7Б' } }))
      .value;
    const pupil = await visit(`${daemon.origin}/#join=2222-2222`, RUSSIAN);
    const join = async () => {
      await pupil.fill(ru.signIn.name, OWN_PUPIL);
      await pupil.click(ru.signIn.join);
    };
    await join();
    await pupil.sees('Класса с таким кодом нет');
    await pupil.page.goto(`${daemon.origin}/#join=${code}`);
    await pupil.page.reload();
    await join();
    await pupil.screenShows(/-->/);

    await page.goto(`${daemon.origin}/#room=${id}`);
    await page.locator('.wall li').filter({ hasText: OWN_PUPIL }).waitFor();
    const check = async (script, verdict) => {
      await user.click(ru.room.check);
      await user.fill(ru.room.script, script);
      await user.answer(ru.room.checkAccept);
      await user.sees(verdict);
      await assertNoEnglish(user, OWN_PUPIL);
    };
    await check('expect "ЁЖ" within 100ms', 'Строка 1: текст «ЁЖ» не появился за 0.1 с');
    const table = String(await user.download(ru.room.csv));
    assert.match(
      table,
      /^\uFEFF"Ученик","Результат","Подробности"\r\n"teacher","Незачёт","строка 1/,
    );
    await check('type "☃"', 'Никто из учеников не проверен: строка 1: на машине Радио-86РК нет');
    await page.keyboard.press('Escape');

    await page.goto(`${daemon.origin}/#session=${id}`);
    await user.call('closeRoom');
    await pupil.sees('Учитель закрыл класс');
    await eventually(() => assertNoEnglish(pupil, OWN_PUPIL));
  });
});
