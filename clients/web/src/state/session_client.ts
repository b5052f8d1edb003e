// The page's client of one session: its stream, its input, and the calls made on it.
import { signal } from '@preact/signals';
import { Controls } from '../input/controls';
import { Keys } from '../input/keys';
import type { InputInit } from '../net/connection';
import { ItemKind, KeyboardMode, Role } from '../net/mashzal_pb';
import type { Item, Machine, Session, Timeline } from '../net/mashzal_pb';
import type { Argument, CallName, Result } from '../net/wire';
import { StreamDecoder } from '../stream/decoder';
import { strings } from '../strings';
import { asksBeforeBranching } from './branching';
import { withProgress, type Contents } from './files';
import {
  call,
  findSession,
  hasRole,
  updateSession,
  sendInput,
  status,
  trialSession,
  welcome,
} from './server';
import { Declined, dismiss, inBackground, notify, type Notice } from './notices';
import { ask } from './dialog';

/** The name of the key that is a machine's reset button, where it has one. */
const RESET_KEY = 'Reset';
/** Seeking this far means the very end. */
const END_FRAME = Number.MAX_SAFE_INTEGER;
const STOP_AGAIN_MS = 10_000;

export class SessionClient {
  readonly decoder = new StreamDecoder();
  readonly keys: Keys;
  readonly controls: Controls;
  readonly id: string;
  /** Counts the changes that this page has made to a machine that stands still. */
  readonly revision = signal(0);
  private seeks = 0;
  /** Undo would drop more than the change that it is offered for. */
  private typedSinceChange = false;
  private lastInTurn: Promise<unknown> = Promise.resolve();
  private undoNotice?: Notice;
  private lastStop = -Infinity;

  constructor(
    private readonly first: Session,
    readonly machine: Machine,
    /** A machine that has just been made has no work to go back to. */
    private readonly offersUndo = true,
  ) {
    this.id = first.id;
    const send = (event: InputInit) => {
      if (!this.takesKeys || this.seeks > 0) return;
      if (event.down && event.what.value === RESET_KEY)
        inBackground(this.undoable(() => Promise.resolve(strings.session.resetKeyPressed)));
      else if (event.down) this.typedSinceChange = true;
      if (this.mayMislead(event)) inBackground(this.sendAndWarn(event));
      else sendInput(this.id, event);
    };
    this.keys = new Keys(machine.keys, send, navigator.userAgent.includes('Mac'));
    this.controls = new Controls(machine.controls, send);
  }

  get session(): Session {
    return findSession(this.id) ?? this.first;
  }

  /** By the role in this session: a pupil only watches what is shown, and a spectator plays a fork. */
  hasRole(role: Role): boolean {
    if (this.id === trialSession.value) return role <= Role.PLAYER;
    const isOurs = this.id === welcome.value?.session || hasRole(Role.TEACHER);
    return isOurs ? hasRole(role) : role <= Role.SPECTATOR;
  }

  /** A pupil owns a machine, but it is the teacher who shares and closes it. */
  get canManage(): boolean {
    return this.hasRole(this.session.room ? Role.TEACHER : Role.OWNER);
  }

  get keyboardMode(): KeyboardMode {
    return this.session.sharing?.keyboard ?? KeyboardMode.OPEN;
  }

  get holdsKeyboard(): boolean {
    return this.session.holder > 0 && this.session.holder === welcome.value?.person;
  }

  /** Whether the server takes this page's keys and text, given a player's role. */
  get mayType(): boolean {
    const isOpen = this.canManage || this.keyboardMode === KeyboardMode.OPEN;
    return this.session.holder ? this.holdsKeyboard : isOpen;
  }

  /** Whether it takes other changes to the machine and its pace, given the role for them. */
  get mayChange(): boolean {
    return this.canManage || this.mayType;
  }

  /** Not in the past, where a stray key would drop the future. */
  get takesKeys(): boolean {
    return this.mayType && !this.session.inPast;
  }

  call<N extends CallName>(name: N, argument: Argument<N>): Promise<Result<N>> {
    const send = () => call(this.id, name, argument);
    if (!this.session.inPast || !asksBeforeBranching(name)) return send();
    const { branch, branchHelp, goOn } = strings.timeline;
    return ask({ title: branch, text: branchHelp, accept: goOn }).then((agreed) =>
      agreed ? send() : Promise.reject(new Declined()),
    );
  }

  /** A call after which the timeline and the debugger should look again. */
  async callAndRefresh<N extends CallName>(name: N, argument: Argument<N>): Promise<Result<N>> {
    const result = await this.call(name, argument);
    this.revision.value++;
    return result;
  }

  /**
   * For a change that is worked out from the last state and replaces all of it, such as one switch
   * of eight. It starts when the one before has ended, so that a quick second does not undo the first.
   */
  inTurn<T>(change: () => Promise<T>): Promise<T> {
    const result = this.lastInTurn.then(change);
    this.lastInTurn = result.catch(() => undefined);
    return result;
  }

  /**
   * Makes a change that may erase the user's work, and shows the message that it resolves to.
   * An owner gets an Undo button with it, and anyone what `nextStep` then offers.
   */
  async undoable(change: () => Promise<string>, nextStep?: () => Notice['offer']): Promise<void> {
    const { paused } = this.session;
    this.typedSinceChange = false;
    // Calls take effect in order, so the change need not wait for this one's reply.
    const asked =
      this.offersUndo && this.hasRole(Role.OWNER)
        ? this.call('getTimeline', {}).catch(() => undefined)
        : undefined;
    const message = await change();
    const before = await asked;
    this.withdrawUndo();
    this.revision.value++;
    this.undoNotice = notify(
      'note',
      message,
      before && (() => this.undo(before, paused)),
      nextStep?.(),
    );
  }

  withdrawUndo(): void {
    if (this.undoNotice?.undo ?? this.undoNotice?.offer) dismiss(this.undoNotice);
  }

  private async undo({ frame, position }: Timeline, pausedThen: boolean): Promise<void> {
    const wasPaused = this.session.paused;
    await this.seek(Number(frame), position);
    const { branch: title, branchHelp: text, goOn: accept } = strings.timeline;
    const declined = this.typedSinceChange && !(await ask({ title, text, accept }));
    await (declined ? this.seek() : this.call('branch', {}));
    const paused = declined ? wasPaused : pausedThen;
    await this.callAndRefresh('setPaused', { paused });
    updateSession({ ...this.session, inPast: false, paused });
  }

  async reset(cold = false): Promise<void> {
    const { reset: title, resetHelp: text } = strings.tools;
    // Only an owner can undo it. A spectator's own copy holds no one's work.
    const isFinal = !this.hasRole(Role.OWNER) && this.id !== trialSession.value;
    if (isFinal && !(await ask({ title, text, accept: title }))) return;
    await this.undoable(async () => {
      await this.call('reset', { cold });
      return cold ? strings.session.restarted : strings.session.wasReset;
    });
  }

  /** Changes settings or ROMs. `restarts` says that this switches the machine off and on. */
  async configure(changes: Argument<'configure'>, restarts: boolean): Promise<void> {
    const apply = async () => updateSession(await this.call('configure', changes));
    await (restarts ? this.undoable(() => apply().then(() => strings.session.restarted)) : apply());
  }

  async seek(frame = END_FRAME, position?: Timeline['position']): Promise<void> {
    this.withdrawUndo();
    this.releaseAll();
    this.seeks++;
    try {
      const { inPast } = await this.callAndRefresh('seek', { frame: BigInt(frame), position });
      // The event that says so may come later than the next key.
      updateSession({ ...this.session, inPast });
    } finally {
      this.seeks--;
    }
  }

  /** Whether a press may give something else than it shows. Only the server knows what. */
  private mayMislead({ down, what }: InputInit): boolean {
    if (!down) return false;
    if (what.case === 'key') {
      // A modifier may be meant for the host, as Alt is in Alt+Tab.
      const isModifier = this.machine.keys.find(({ name }) => name === what.value)?.modifier;
      return !isModifier && this.session.deadKeys.includes(what.value);
    }
    return what.case === 'character' && !/[0-9a-z]/i.test(String.fromCodePoint(what.value));
  }

  private async sendAndWarn(event: InputInit): Promise<void> {
    if (status.peek() !== 'online') return;
    const typed = await call(this.id, 'input', { events: [event], warn: true });
    for (const warning of typed?.warnings ?? []) notify('warning', warning);
  }

  /** Ends a BASIC program. A second try soon after suggests that it is none. */
  async stop(): Promise<void> {
    const again = performance.now() - this.lastStop < STOP_AGAIN_MS;
    this.lastStop = performance.now();
    await this.callAndRefresh('stop', {});
    if (again) notify('note', strings.tools.stopHelp);
  }

  async boot(slot: string): Promise<void> {
    await this.undoable(async () => {
      await this.call('boot', { slot });
      return strings.media.booted;
    });
  }

  /** Makes a call without waiting for its result. A failure is shown to the user. */
  callInBackground<N extends CallName>(name: N, argument: Argument<N>): void {
    inBackground(this.call(name, argument));
  }

  releaseAll(): void {
    this.keys.releaseAll();
    this.controls.releaseAll();
  }

  /** Asks before the guest's work in a slot is put at risk. With none named, that is any drive. */
  async confirmDiscard(slot?: string): Promise<boolean> {
    const states = this.session.slots;
    const atRisk = this.machine.slots.find(
      ({ name, blanks }, index) =>
        states[index]?.written &&
        !states[index].exported &&
        (slot ? name === slot : blanks.length > 0),
    );
    if (!atRisk) return true;
    const { discard, discardHelp, discardAccept } = strings.media;
    return !!(await ask({
      title: discard,
      text: discardHelp(atRisk.label),
      accept: discardAccept,
    }));
  }

  async type(typed: string): Promise<void> {
    this.typedSinceChange = true;
    const text = typed.replace(/\r\n?/g, '\n').normalize();
    const limit = welcome.value?.limits?.textBytes ?? Infinity;
    if (new Blob([text]).size > limit) throw new Error(strings.errors.textTooLong(limit));
    const { skipped, warnings } = await this.call('type', { text, skipUntypable: true });
    if (skipped) notify('warning', strings.session.skipped(skipped));
    for (const warning of warnings) notify('warning', warning);
  }

  async load(
    files: Contents[],
    how: Pick<Argument<'load'>, 'slot' | 'demo' | 'raw' | 'items'>,
    name = files.length === 1 ? files[0]?.name : undefined,
  ): Promise<void> {
    if (!how.raw && !(await this.confirmDiscard(how.slot))) return;
    const demo = this.machine.demos.find((offered) => offered.name === how.demo);
    let offer: Notice['offer'];
    const send = async () => {
      const request = this.call('load', {
        files,
        slot: how.slot,
        demo: how.demo,
        raw: how.raw,
        items: how.items,
      });
      const { format, note, warnings, slot, needsBoot } = await (files.length
        ? withProgress(files, request)
        : request);
      for (const warning of warnings) notify('warning', warning);
      if (needsBoot) offer = { label: strings.media.boot, accept: () => this.boot(slot) };
      return strings.session.loaded(name ?? demo?.label ?? format, note);
    };
    await this.undoable(send, () => offer);
    // A machine that has just been made for a disk has nothing to lose.
    if (!this.offersUndo) await offer?.accept();
  }

  async loadItem({ id, kind, name }: Item): Promise<void> {
    if (kind === ItemKind.MEDIUM) return this.load([], { items: [id] }, name);
    if (!(await this.confirmDiscard())) return;
    await this.undoable(async () => {
      await this.call('restoreSnapshot', { item: id });
      return strings.session.restored(name);
    });
  }

  async restore(snapshot: Contents): Promise<void> {
    if (!this.hasRole(Role.OWNER)) throw new Error(strings.errors.snapshotNeedsOwner);
    if (!(await this.confirmDiscard())) return;
    await this.undoable(async () => {
      await withProgress([snapshot], this.call('restoreSnapshot', { snapshot }));
      return strings.session.restored(snapshot.name);
    });
  }
}
