import type { Session } from '../../net/mashzal_pb';
import type { SessionClient } from '../../state/session_client';

export interface PanelProps {
  client: SessionClient;
  session: Session;
  /** The slot that dragged files hover over. */
  overSlot?: string;
}
