// User actions on sessions and files that may open a dialog.
import { useState } from 'preact/hooks';
import { isRpcError } from '../net/connection';
import { ErrorCode, Role, type Created, type Machine, type Session } from '../net/mashzal_pb';
import { copyText, isReplay, isSnapshot, pickFiles, readFiles, withProgress } from '../state/files';
import type { Contents } from '../state/files';
import { call, findSession, navigate, hasRole, updateSession, sessions } from '../state/server';
import { hexPattern, parseHex } from '../state/hex';
import { Declined, notify } from '../state/notices';
import { ask, textField } from '../state/dialog';
import { SessionClient } from '../state/session_client';
import { capitalize, strings } from '../strings';
import { Button, Field } from './widgets';

const ADDRESS_SPACE = 0x10000;
const ADDRESS_DIGITS = 4;
const MOST_FORKS = 1000;

export async function pickOne(): Promise<Contents | undefined> {
  return (await readFiles(await pickFiles()))[0];
}

/** Hands `use` a file that the user picks, if it is a snapshot. A replay is opened as a session. */
export async function pickSnapshot(use: (snapshot: Contents) => Promise<void>): Promise<void> {
  const file = await pickOne();
  if (!file) return;
  if (isReplay(file)) return openReplay(file);
  if (!isSnapshot(file)) throw new Error(strings.errors.notSnapshot(file.name));
  await use(file);
}

export function showCreated({ session }: Created): void {
  if (!session) return;
  // An event may have brought a later state than this reply.
  if (!findSession(session.id)) updateSession(session);
  navigate({ session: session.id });
}

export async function startSnapshot(snapshot: Contents): Promise<void> {
  showCreated(await withProgress([snapshot], call('', 'createSession', { snapshot })));
}

function Verifier({ replay }: { replay: Contents }) {
  const words = strings.library;
  const [verdict, setVerdict] = useState('');
  const verify = () =>
    call('', 'verifyReplay', { replay }).then(
      ({ same, frame, firstFrame, revision, currentRevision }) => {
        const cause = revision < currentRevision ? ` ${words.olderEmulation}` : '';
        setVerdict(
          same ? words.same(Number(frame - firstFrame)) : words.differs(Number(frame)) + cause,
        );
      },
      (error: unknown) => setVerdict(capitalize((error as Error).message)),
    );
  return (
    <div class="row">
      <Button icon="check" label={words.verify} onClick={verify} />
      <p role="status">{verdict}</p>
    </div>
  );
}

async function openReplay(replay: Contents): Promise<void> {
  if (!hasRole(Role.ADMIN)) throw new Error(strings.errors.replayNeedsAdmin);
  const { replayHelp, openReplay: accept } = strings.library;
  const { name } = replay;
  if (!(await ask({ title: name, text: replayHelp, body: <Verifier replay={replay} />, accept })))
    return;
  showCreated(await withProgress([replay], call('', 'createSession', { replay, name })));
}

/** Resolves to nothing if the user declines. */
export async function askName(title: string, accept: string, usual: string): Promise<string> {
  const body = <Field label={strings.name} name="name" placeholder={usual} />;
  const fields = await ask({ title, accept, body });
  return fields ? textField(fields, 'name').trim() || usual : '';
}

/** Copies a session or, with `item`, a snapshot in the library. */
export async function fork(session: string, name: string, item?: string): Promise<void> {
  const words = strings.library;
  const fields = await ask({
    title: words.forkNamed(name),
    accept: words.forkAccept,
    body: (
      <Field
        label={words.copies}
        name="count"
        type="number"
        min={1}
        max={MOST_FORKS}
        defaultValue="1"
        required
      />
    ),
  });
  if (!fields) return;
  const count = Number(textField(fields, 'count'));
  const [first, ...others] = (await call(session, 'fork', { count, item })).sessions;
  if (first && others.length === 0) showCreated(first);
  else navigate({});
}

/** Switches on a machine and gives it `files`. A snapshot or a replay brings its own machine. */
export async function startMachine(
  machine: Machine | undefined,
  files: File[] = [],
): Promise<void> {
  const contents = await readFiles(files);
  const whole = wholeMachineAmong(contents);
  if (whole) return isReplay(whole) ? openReplay(whole) : startSnapshot(whole);
  if (!machine) throw new Error(strings.errors.dropOnMachine);
  const name = freeName(machine.name);
  const created = await call('', 'createSession', { machine: machine.id, name });
  const { session } = created;
  if (!session) return;
  try {
    await openContents(new SessionClient(session, machine, false), contents);
  } catch (error) {
    // The session was made for these files alone.
    await call(session.id, 'closeSession', {}).catch(() => undefined);
    throw error;
  }
  showCreated(created);
}

/** Numbers the second and later sessions of a kind, so that the lobby tells them apart. */
function freeName(base: string): string {
  const taken = new Set(sessions.value.map(({ name }) => name));
  let name = base;
  for (let number = 2; taken.has(name); number++) name = `${base} (${number})`;
  return name;
}

function wholeMachineAmong(files: Contents[]): Contents | undefined {
  const whole = files.find((file) => isSnapshot(file) || isReplay(file));
  if (whole && files.length > 1) throw new Error(strings.errors.snapshotAlone);
  return whole;
}

export async function openFiles(
  client: SessionClient,
  files: File[],
  slot?: string,
): Promise<void> {
  if (!client.mayChange) throw new Error(strings.errors.noKeyboard);
  await openContents(client, await readFiles(files), slot);
}

async function openContents(
  client: SessionClient,
  files: Contents[],
  slot?: string,
): Promise<void> {
  const [first] = files;
  if (!first) return;
  if (wholeMachineAmong(files)) return isReplay(first) ? openReplay(first) : client.restore(first);
  const couldBeRaw = !slot && files.length === 1 && first.contents.length <= ADDRESS_SPACE;
  if (couldBeRaw && /\.bin$/i.test(first.name)) return openRaw(client, first);
  try {
    await client.load(files, { slot });
  } catch (error) {
    if (!couldBeRaw || !isRpcError(error, ErrorCode.UNKNOWN_FORMAT)) throw error;
    await openRaw(client, first, error.message);
  }
}

/** Asks where the bytes belong. Unless the machine has refused them, that may be left to it. */
export async function openRaw(
  client: SessionClient,
  file: Contents,
  refusal?: string,
): Promise<void> {
  const words = strings.media;
  const fields = await ask({
    title: refusal ? words.unknownTitle : words.rawTitle(file.name),
    text: refusal && capitalize(refusal),
    accept: words.rawAccept,
    body: (
      <>
        <Field
          label={refusal ? words.addressIfRaw : words.address}
          name="address"
          required={!!refusal}
          pattern={hexPattern(ADDRESS_DIGITS)}
          title={words.addressForm}
        />
        {!refusal && <p>{words.addressOptional}</p>}
      </>
    ),
  });
  if (!fields) throw new Declined();
  const value = parseHex(textField(fields, 'address'), ADDRESS_DIGITS);
  await client.load([file], value === undefined ? {} : { raw: { case: 'address', value } });
}

export async function typeText(client: SessionClient): Promise<void> {
  const words = strings.tools;
  const fields = await ask({
    title: words.type,
    accept: words.typeAccept,
    text: words.typeHelp,
    body: <textarea name="text" rows={8} aria-label={words.type} spellcheck={false} required />,
  });
  if (fields) await client.type(textField(fields, 'text'));
}

export function copy(text: string): void {
  if (copyText(text)) notify('note', strings.copied);
  else notify('error', strings.errors.notCopied);
}

/** Says whether the session was closed. */
export async function closeSession({ id, name }: Session): Promise<boolean> {
  const words = strings.session;
  const question = { title: words.closeNamed(name), text: words.closeHelp, accept: words.close };
  if (!(await ask(question))) return false;
  await call(id, 'closeSession', {});
  return true;
}
