import type { Session } from '../../net/mashzal_pb';
import type { Remote } from '../../state/session_client';

export interface PanelProps {
  remote: Remote;
  session: Session;
  /** The slot that dragged files hover over. */
  overSlot?: string;
}
