// What the user sets going that may need a question on the way.
import { isRefusal } from '../net/connection';
import { ErrorCode, type Machine, type Session } from '../net/mashzal_pb';
import { copyText, isSnapshot, pickFiles, readFiles, uploading } from '../state/files';
import type { Contents } from '../state/files';
import { call, go, remember, sessions } from '../state/hall';
import { notify } from '../state/notices';
import { ask, textField } from '../state/questions';
import { Remote } from '../state/remote';
import { sentence, strings } from '../strings';

const ADDRESS_SPACE = 0x10000;
/** Hex as assemblers and manuals write it: 100, 0x100, $100 or 100H. */
const ADDRESS = String.raw`\s*(?:0[xX]|\$)?0*([0-9a-fA-F]{1,4})[hH]?\s*`;

export async function pickOne(): Promise<Contents | undefined> {
  return (await readFiles(await pickFiles()))[0];
}

/** Hands `use` a file that the user picks, if it is a snapshot. */
export async function pickSnapshot(use: (snapshot: Contents) => Promise<void>): Promise<void> {
  const file = await pickOne();
  if (file && !isSnapshot(file)) throw new Error(strings.errors.notSnapshot(file.name));
  if (file) await use(file);
}

function enter(session: Session | undefined): void {
  if (!session) return;
  remember(session);
  go({ session: session.id });
}

export async function startSnapshot(snapshot: Contents): Promise<void> {
  enter((await uploading([snapshot], call('', 'createSession', { snapshot }))).session);
}

/** Switches on a machine and gives it `files`. A snapshot among them brings its own machine. */
export async function start(machine: Machine | undefined, files: File[] = []): Promise<void> {
  const contents = await readFiles(files);
  const snapshot = snapshotAmong(contents);
  if (snapshot) return startSnapshot(snapshot);
  if (!machine) throw new Error(strings.errors.dropOnMachine);
  const name = freeName(machine.name);
  const { session } = await call('', 'createSession', { machine: machine.id, name });
  enter(session);
  if (session) await openContents(new Remote(session.id, machine), contents);
}

/** Numbers the second and later sessions of a kind, so that the lobby tells them apart. */
function freeName(base: string): string {
  const taken = new Set(sessions.value.map(({ name }) => name));
  let name = base;
  for (let number = 2; taken.has(name); number++) name = `${base} (${number})`;
  return name;
}

function snapshotAmong(files: Contents[]): Contents | undefined {
  const snapshot = files.find(isSnapshot);
  if (snapshot && files.length > 1) throw new Error(strings.errors.snapshotAlone);
  return snapshot;
}

export async function openFiles(remote: Remote, files: File[], slot?: string): Promise<void> {
  await openContents(remote, await readFiles(files), slot);
}

async function openContents(remote: Remote, files: Contents[], slot?: string): Promise<void> {
  const [first] = files;
  if (!first) return;
  if (snapshotAmong(files)) return remote.restore(first);
  const couldBeRaw = !slot && files.length === 1 && first.contents.length <= ADDRESS_SPACE;
  if (couldBeRaw && /\.bin$/i.test(first.name)) return openRaw(remote, first);
  try {
    await remote.load(files, { slot });
  } catch (error) {
    if (!couldBeRaw || !isRefusal(error, ErrorCode.UNKNOWN_FORMAT)) throw error;
    await openRaw(remote, first, error.message);
  }
}

/** Asks where the bytes belong. Unless the machine has refused them, that may be left to it. */
export async function openRaw(remote: Remote, file: Contents, refusal?: string): Promise<void> {
  const words = strings.media;
  const fields = await ask({
    title: refusal ? words.unknownTitle : words.rawTitle(file.name),
    text: refusal && sentence(refusal),
    accept: words.rawAccept,
    body: (
      <>
        <label class="field">
          {refusal ? words.addressIfRaw : words.address}
          <input name="address" required={!!refusal} pattern={ADDRESS} title={words.addressForm} />
        </label>
        {!refusal && <p>{words.addressOptional}</p>}
      </>
    ),
  });
  if (!fields) return;
  const digits = RegExp(`^${ADDRESS}$`).exec(textField(fields, 'address'))?.[1];
  await remote.load(
    [file],
    digits ? { raw: { case: 'address', value: parseInt(digits, 16) } } : {},
  );
}

export async function typeText(remote: Remote): Promise<void> {
  const words = strings.tools;
  const fields = await ask({
    title: words.type,
    accept: words.typeAccept,
    text: words.typeHelp,
    body: <textarea name="text" rows={8} aria-label={words.type} spellcheck={false} required />,
  });
  if (fields) await remote.type(textField(fields, 'text'));
}

export function copy(text: string): void {
  if (copyText(text)) notify('note', strings.copied);
  else notify('error', strings.errors.notCopied);
}

export async function copyScreenText(remote: Remote): Promise<void> {
  const title = strings.tools.text;
  const text = (await remote.call('readText', {})).replace(/^\s*\n/, '').trimEnd();
  const body = <textarea rows={16} wrap="off" aria-label={title} readOnly value={text} />;
  if (await ask({ title, body, accept: strings.copy })) copy(text);
}

/** Says whether the session was closed. */
export async function closeSession({ id, name }: Session): Promise<boolean> {
  const words = strings.session;
  const question = { title: words.closeNamed(name), text: words.closeHelp, accept: words.close };
  if (!(await ask(question))) return false;
  await call(id, 'closeSession', {});
  return true;
}
