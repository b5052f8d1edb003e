// A session with its live screen, as the lobby, the wall and the public list show it.
import type { ComponentChildren } from 'preact';
import type { Session } from '../net/mashzal_pb';
import { machineOf } from '../state/server';
import { toFragment, type Link } from '../state/link';
import { formatTime, strings } from '../strings';
import { Thumbnail } from './thumbnails';

interface Props {
  session: Session;
  link?: Link;
  title?: string;
  /** In place of the machine's name, its viewers and its age. */
  facts?: (string | false)[];
  class?: string;
  /** Buttons. */
  children?: ComponentChildren;
}

export function SessionCard({ session, link = { session: session.id }, children, ...rest }: Props) {
  const kind = machineOf(session)?.name;
  const facts = rest.facts ?? [
    kind !== session.name && kind,
    session.viewers > 0 && strings.session.viewers(session.viewers),
    strings.lobby.since(formatTime(session.createdUnixSeconds)),
  ];
  const { rewound, paused } = strings.session;
  const condition = session.inPast ? rewound : session.paused && paused;
  return (
    <li class={`card running ${rest.class ?? ''}`}>
      <a href={toFragment(link)}>
        <Thumbnail session={session} />
        <h3>{rest.title ?? session.name}</h3>
      </a>
      <div class="row">
        <p>{[condition, ...facts].filter(Boolean).join(' · ')}</p>
        {children}
      </div>
      {session.storeTrouble && (
        <span class="tag" title={session.storeTrouble}>
          {strings.session.notStored}
        </span>
      )}
    </li>
  );
}
