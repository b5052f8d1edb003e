// A teacher's actions that open a dialog or end in a report.
import { useState } from 'preact/hooks';
import { ItemKind, Role, RoomCommand } from '../../net/mashzal_pb';
import type { Machine, Pupil, Report, Room } from '../../net/mashzal_pb';
import { download, isSnapshot, readFiles, withProgress } from '../../state/files';
import { call, navigate, machines, hasRole } from '../../state/server';
import { notify } from '../../state/notices';
import { ask, textField } from '../../state/dialog';
import { capitalize, strings } from '../../strings';
import { pickOne } from '../actions';
import { Button, Field } from '../widgets';
import { resultsTable } from './results_table';

const words = strings.room;
const EXAMPLE_SCRIPT = 'expect "HELLO"';

export async function openRoom(preferred?: Machine): Promise<void> {
  const listed = hasRole(Role.ADMIN) ? await call('', 'listItems', {}) : undefined;
  const snapshots = listed?.items.filter(({ kind }) => kind === ItemKind.SNAPSHOT) ?? [];
  const sources = [
    ...machines.value.map(({ id, name }) => ({ label: name, from: { machine: id } })),
    ...snapshots.map(({ id, name }) => ({ label: name, from: { item: id } })),
    { label: words.fromFile, from: undefined },
  ];
  const fields = await ask({
    title: words.open,
    text: words.openHelp,
    accept: words.openAccept,
    body: (
      <>
        <Field label={strings.name} name="name" required />
        <label class="field">
          {words.from}
          <select name="from">
            {sources.map(({ label }, index) => (
              <option value={index} selected={label === preferred?.name}>
                {label}
              </option>
            ))}
          </select>
        </label>
      </>
    ),
  });
  if (!fields) return;
  const from = sources[Number(textField(fields, 'from'))]?.from;
  const snapshot = from ? undefined : await pickOne();
  if (!from && !snapshot) return;
  const machine = { name: textField(fields, 'name'), snapshot, ...from };
  navigate({ room: (await call('', 'openRoom', { machine })).id });
}

function Outcomes({ report }: { report: Report }) {
  return (
    <table class="outcomes">
      {report.outcomes.map(({ name, ok, detail }) => (
        <tr>
          <th scope="row">{name}</th>
          <td class={ok ? 'good' : 'bad'}>{ok ? words.passed : words.failed}</td>
          <td>{capitalize(detail)}</td>
        </tr>
      ))}
    </table>
  );
}

/** Says how many pupils it reached, and names any that it did not. */
function notifyReport({ outcomes }: Report): void {
  const failures = outcomes.filter(({ ok }) => !ok);
  const tally = words.reached(outcomes.length - failures.length, outcomes.length);
  const details = failures.map(({ name, detail }) => `${name}: ${detail}`);
  notify(failures.length ? 'warning' : 'note', [tally, ...details.slice(0, 3)].join('\n'));
}

export async function command({ id }: Room, command: RoomCommand): Promise<void> {
  const question = { title: words.resetAll, text: words.resetHelp, accept: strings.tools.reset };
  if (command === RoomCommand.RESET && !(await ask(question))) return;
  const report = await call(id, 'commandRoom', { command });
  // The buttons show the others' success themselves.
  if (command === RoomCommand.RESET || report.outcomes.some(({ ok }) => !ok)) notifyReport(report);
}

const confirmHandOut = (name: string) =>
  ask({ title: words.handOutNamed(name), text: words.handOutHelp, accept: words.handOut });

export async function handOutMachine(session: string, name: string): Promise<void> {
  if (await confirmHandOut(name)) notifyReport(await call(session, 'handOut', {}));
}

export async function handOutFiles({ id }: Room, picked: File[]): Promise<void> {
  const files = await readFiles(picked);
  if (files.some(isSnapshot)) throw new Error(words.noSnapshots);
  if (files.length === 0 || !(await confirmHandOut(files.map(({ name }) => name).join(', '))))
    return;
  notifyReport(await withProgress(files, call(id, 'handOut', { load: { files } })));
}

export async function collect({ id }: Room): Promise<void> {
  const report = await call(id, 'collectRoom', {});
  if (report.file) download(report.file);
  notifyReport(report);
}

/** The last script, for the next try. */
let script = '';

export async function check({ id }: Room): Promise<void> {
  const fields = await ask({
    title: words.check,
    text: words.checkHelp,
    accept: words.checkAccept,
    body: (
      <textarea
        name="script"
        rows={8}
        aria-label={words.script}
        placeholder={EXAMPLE_SCRIPT}
        defaultValue={script}
        spellcheck={false}
        required
      />
    ),
  });
  if (!fields) return;
  script = textField(fields, 'script');
  const report = await call(id, 'checkRoom', { script });
  const { outcomes } = report;
  const file = resultsTable(report);
  const title = words.score(outcomes.filter(({ ok }) => ok).length, outcomes.length);
  const body = <Outcomes report={report} />;
  if ((await ask({ title, body, accept: words.csv, decline: strings.close })) && file)
    download(file);
}

export async function renewCode({ id }: Room): Promise<void> {
  const { newCode, newCodeTitle: title, newCodeHelp: text } = words;
  if (!(await ask({ title, text, accept: newCode }))) return;
  const { joining } = await call(id, 'getRoom', {});
  await call(id, 'setJoining', { joining, newCode: true });
}

function Pin({ pupil }: { pupil: Pupil }) {
  const [pin, setPin] = useState(pupil.pin);
  const renew = async () => {
    const { pupils } = await call(pupil.session, 'resetPin', {});
    setPin(pupils.find(({ session }) => session === pupil.session)?.pin ?? '');
  };
  return (
    <div class="row spread">
      <strong class="code">{pin}</strong>
      <Button label={words.newPin} onClick={renew} />
    </div>
  );
}

/** Behind a click, because the wall may be on a projector. */
export async function showPin(pupil: Pupil): Promise<void> {
  const title = words.pinOf(pupil.name);
  await ask({ title, text: words.pinHelp, body: <Pin pupil={pupil} />, decline: strings.close });
}

export async function removePupil({ session, name }: Pupil): Promise<void> {
  const question = { title: words.removeNamed(name), text: words.removeHelp, accept: words.remove };
  if (await ask(question)) await call(session, 'closeSession', {});
}

export async function closeRoom({ id, name }: Room): Promise<void> {
  const title = strings.session.closeNamed(name);
  if (!(await ask({ title, text: words.closeHelp, accept: words.close }))) return;
  await call(id, 'closeRoom', {});
  navigate({});
}
