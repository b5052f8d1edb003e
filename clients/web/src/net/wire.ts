// The protocol's envelopes, and the type of each call's argument and result.
import { create, fromBinary, toBinary, type MessageInitShape } from '@bufbuild/protobuf';
import { UNDO } from '../stream/picture';
import { RequestSchema, ServerMessageSchema } from './mashzal_pb';
import type { Reply, Request, ServerMessage, Typed } from './mashzal_pb';

export type RequestInit = MessageInitShape<typeof RequestSchema>;
type Call = NonNullable<RequestInit['call']>;
export type CallName = NonNullable<Call['case']>;
export type Argument<N extends CallName> = Extract<Call, { case: N }>['value'];

/** The member of Reply.result that each of the page's calls returns. The others return nothing. */
interface Results {
  hello: 'welcome';
  describeMachines: 'machines';
  listSessions: 'sessions';
  createSession: 'created';
  invite: 'invitation';
  listInvitations: 'invitations';
  type: 'typed';
  load: 'loaded';
  exportMedia: 'file';
  saveSnapshot: 'file';
  screenshot: 'file';
  readText: 'text';
  getSession: 'session';
  configure: 'session';
  setSharing: 'session';
  readMemory: 'memory';
  fork: 'forked';
  listItems: 'items';
  fetchItem: 'file';
  getTimeline: 'timeline';
  seek: 'timeline';
  preview: 'file';
  exportReplay: 'file';
  verifyReplay: 'verdict';
  readCpu: 'cpu';
  setRegister: 'cpu';
  disassemble: 'listing';
  listPeople: 'people';
  trySession: 'created';
  openRoom: 'room';
  listRooms: 'rooms';
  joinRoom: 'joined';
  getRoom: 'room';
  resetPin: 'room';
  commandRoom: 'report';
  handOut: 'report';
  collectRoom: 'report';
  checkRoom: 'report';
}

export type Result<N extends CallName> = N extends keyof Results
  ? Extract<Reply['result'], { case: Results[N] }>['value']
  : N extends 'input'
    ? Typed | undefined
    : unknown;

export function encodeRequest(request: RequestInit): Uint8Array {
  return toBinary(RequestSchema, create(RequestSchema, request));
}

export function decodeRequest(bytes: Uint8Array): Request {
  return fromBinary(RequestSchema, bytes);
}

/** A tick in its short form comes out whole. */
export function decodeMessage(bytes: Uint8Array): ServerMessage {
  const message = fromBinary(ServerMessageSchema, bytes);
  if (message.body.case !== 'undo') return message;
  const tick = { stream: message.body.value, picture: Uint8Array.of(UNDO) };
  return create(ServerMessageSchema, { body: { case: 'tick', value: tick } });
}
