// Snapshots and media that the server keeps: a session's own, or in the lobby all of them.
import { useRef } from 'preact/hooks';
import { ItemKind, Role, type Item, type ItemList } from '../net/mashzal_pb';
import { download, withProgress } from '../state/files';
import { call, machines, hasRole } from '../state/server';
import { ask } from '../state/dialog';
import type { SessionClient } from '../state/session_client';
import { formatTime, strings } from '../strings';
import { askName, showCreated, fork, pickOne } from './actions';
import { Icon } from './icons';
import { Png } from './thumbnails';
import { LIST_POLL_MS, useQuery } from './queries';
import { Button, IconButton } from './widgets';

const words = strings.library;

function Entry({
  item,
  client,
  onGone,
}: {
  item: Item;
  client?: SessionClient;
  onGone: () => void;
}) {
  const { id, name } = item;
  const session = client?.id ?? '';
  const isSnapshot = item.kind === ItemKind.SNAPSHOT;
  const fits = !isSnapshot || (item.machine === client?.machine.id && client.hasRole(Role.OWNER));
  const facts = [
    machines.value.find((machine) => machine.id === item.machine)?.name,
    formatTime(item.createdUnixSeconds),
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
        {client && fits && (
          <Button
            label={words.loadNamed(name)}
            text={words.load}
            disabled={!client.mayChange}
            onClick={() => client.loadItem(item)}
          />
        )}
        {!client && isSnapshot && hasRole(Role.ADMIN) && (
          <>
            <Button
              label={strings.lobby.startNamed(name)}
              text={strings.lobby.start}
              onClick={async () => showCreated(await call('', 'createSession', { item: id, name }))}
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
        {(hasRole(Role.ADMIN) || (item.session && client?.hasRole(Role.OWNER))) && (
          <IconButton icon="bin" label={words.deleteNamed(name)} onClick={remove} />
        )}
      </div>
    </li>
  );
}

export function Library({ client }: { client?: SessionClient }) {
  const session = client?.id ?? '';
  const known = useRef<ItemList>();
  const fetch = async () => {
    const latest = await call(session, 'listItems', { knownVersion: known.current?.version });
    if (latest.version !== known.current?.version) known.current = latest;
    return known.current;
  };
  const [list, refresh] = useQuery(fetch, [session], LIST_POLL_MS);
  const keepSnapshot = async () => {
    const name = await askName(words.keep, words.keepAccept, client?.session.name ?? '');
    if (name) await call(session, 'keepSnapshot', { name }).then(refresh);
  };
  const keepMedium = async () => {
    const file = await pickOne();
    if (file) await withProgress([file], call(session, 'keepMedium', { file })).then(refresh);
  };
  return (
    <>
      <p>{client ? words.help : words.hallHelp}</p>
      <div class="row">
        {client && <Button class="primary" label={words.keep} onClick={keepSnapshot} />}
        <Button label={words.add} onClick={keepMedium} />
      </div>
      <ul class="items">
        {list?.items.map((item) => (
          <Entry key={item.id} item={item} client={client} onGone={refresh} />
        ))}
      </ul>
    </>
  );
}
