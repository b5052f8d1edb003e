// Snapshots and media that the server keeps: a session's own, or in the lobby all of them.
import { ItemKind, Role, type Item } from '../net/mashzal_pb';
import { download, uploading } from '../state/files';
import { call, machines, may } from '../state/server';
import { ask } from '../state/dialog';
import type { Remote } from '../state/session_client';
import { moment, strings } from '../strings';
import { askName, enter, fork, pickOne } from './actions';
import { Icon } from './icons';
import { Png } from './thumbnails';
import { useAnswer } from './queries';
import { Button, IconButton } from './widgets';

const words = strings.library;

function Entry({ item, remote, onGone }: { item: Item; remote?: Remote; onGone: () => void }) {
  const { id, name } = item;
  const session = remote?.id ?? '';
  const isSnapshot = item.kind === ItemKind.SNAPSHOT;
  const fits = !isSnapshot || (item.machine === remote?.machine.id && remote.may(Role.OWNER));
  const facts = [
    machines.value.find((machine) => machine.id === item.machine)?.name,
    moment(item.createdUnixSeconds),
    words.size(Math.ceil(Number(item.size) / 1024)),
  ];
  const remove = async () => {
    const title = words.deleteNamed(name);
    if (!(await ask({ title, text: words.deleteHelp, accept: words.delete }))) return;
    await call(session, 'deleteItem', { item: id });
    onGone();
  };
  return (
    <li class="item">
      {isSnapshot ? <Png bytes={item.thumbnail} /> : <Icon name="disk" />}
      <b>{name}</b>
      <p>{facts.filter(Boolean).join(' · ')}</p>
      <div class="row">
        {remote && fits && (
          <Button
            label={words.loadNamed(name)}
            text={words.load}
            onClick={() => remote.loadItem(item)}
          />
        )}
        {!remote && isSnapshot && may(Role.ADMIN) && (
          <>
            <Button
              label={strings.lobby.startNamed(name)}
              text={strings.lobby.start}
              onClick={async () => enter(await call('', 'createSession', { item: id, name }))}
            />
            <IconButton
              icon="fork"
              label={words.forkNamed(name)}
              onClick={() => fork('', name, id)}
            />
          </>
        )}
        <IconButton
          icon="download"
          label={words.downloadNamed(name)}
          onClick={async () => download(await call(session, 'fetchItem', { item: id }))}
        />
        {(may(Role.ADMIN) || (item.session && remote?.may(Role.OWNER))) && (
          <IconButton icon="bin" label={words.deleteNamed(name)} onClick={remove} />
        )}
      </div>
    </li>
  );
}

export function Library({ remote }: { remote?: Remote }) {
  const session = remote?.id ?? '';
  const [list, refresh] = useAnswer(() => call(session, 'listItems', {}), [session]);
  const keepSnapshot = async () => {
    const name = await askName(words.keep, words.keepAccept, remote?.session.name ?? '');
    if (name) await call(session, 'keepSnapshot', { name }).then(refresh);
  };
  const keepMedium = async () => {
    const file = await pickOne();
    if (file) await uploading([file], call(session, 'keepMedium', { file })).then(refresh);
  };
  return (
    <>
      <p>{remote ? words.help : words.hallHelp}</p>
      <div class="row">
        {remote && <Button class="primary" label={words.keep} onClick={keepSnapshot} />}
        <Button label={words.add} onClick={keepMedium} />
      </div>
      <ul class="items">
        {list?.items.map((item) => (
          <Entry key={item.id} item={item} remote={remote} onGone={refresh} />
        ))}
      </ul>
    </>
  );
}
