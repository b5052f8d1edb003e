// The classroom that this page is in, and the way into one.
import { useEffect } from 'preact/hooks';
import { Connection } from '../net/connection';
import type { Joined, Room } from '../net/mashzal_pb';
import type { Argument } from '../net/wire';
import { strings } from '../strings';
import { call, room, status } from './server';
import { inBackground } from './notices';

/** Keeps a room current, given the id of one of its sessions. An empty id gives none. */
export function useRoom(session: string, id: string): Room | undefined {
  const online = status.value === 'online';
  useEffect(() => {
    if (online && id) inBackground(call(session, 'getRoom', {}).then((got) => (room.value = got)));
  }, [online, id]);
  return room.value?.id === id ? room.value : undefined;
}

/** On a connection of its own, since the page's may be someone else's, or have been refused. */
export function joinRoom(who: Argument<'joinRoom'>): Promise<Joined> {
  return new Promise((resolve, reject) => {
    const connection: Connection = new Connection({
      opened: () => {
        void connection
          .call('', 'joinRoom', who)
          .then(resolve, reject)
          .then(() => connection.close());
      },
      closed: () => reject(Error(strings.errors.offline)),
    });
  });
}
