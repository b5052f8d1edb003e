// One open session: what comes from it, and the calls that take more than one step.
import { Controls } from '../input/controls';
import { Keys } from '../input/keys';
import type { InputInit } from '../net/connection';
import { Role, type Machine } from '../net/mashzal_pb';
import type { Argument, CallName, Result } from '../net/wire';
import { Feed } from '../stream/feed';
import { strings } from '../strings';
import { uploading, type Contents } from './files';
import { call, may, sendInput, sessions, welcome } from './hall';
import { launch, notify } from './notices';
import { ask } from './questions';

export class Remote {
  readonly feed = new Feed();
  readonly keys: Keys;
  readonly controls: Controls;

  constructor(
    readonly id: string,
    readonly machine: Machine,
  ) {
    const send = (event: InputInit) => sendInput(id, event);
    this.keys = new Keys(machine.keys, send, navigator.userAgent.includes('Mac'));
    this.controls = new Controls(machine.controls, send);
  }

  call<N extends CallName>(name: N, argument: Argument<N>): Promise<Result<N>> {
    return call(this.id, name, argument);
  }

  /** A call whose only news is failure. */
  order<N extends CallName>(name: N, argument: Argument<N>): void {
    launch(this.call(name, argument));
  }

  releaseAll(): void {
    this.keys.releaseAll();
    this.controls.releaseAll();
  }

  /** Asks before the guest's work in a slot is put at risk. With none named, that is any drive. */
  async mayDiscard(slot?: string): Promise<boolean> {
    const states = sessions.value.find(({ id }) => id === this.id)?.slots ?? [];
    const atRisk = this.machine.slots.find(
      ({ name, blanks }, index) =>
        states[index]?.written && (slot ? name === slot : blanks.length > 0),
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
    const text = typed.replace(/\r\n?/g, '\n').normalize();
    const limit = welcome.value?.limits?.textBytes ?? Infinity;
    if (new Blob([text]).size > limit) throw new Error(strings.errors.textTooLong(limit));
    const { skipped } = await this.call('type', { text, skipUntypable: true });
    if (skipped) notify('warning', strings.session.skipped(skipped));
  }

  async load(
    files: Contents[],
    how: Pick<Argument<'load'>, 'slot' | 'demo' | 'raw'>,
  ): Promise<void> {
    if (!how.raw && !(await this.mayDiscard(how.slot))) return;
    const request = this.call('load', { files, slot: how.slot, demo: how.demo, raw: how.raw });
    const { format, note, warnings } = await (files.length ? uploading(files, request) : request);
    const name = files.length === 1 ? files[0]?.name : undefined;
    const demo = this.machine.demos.find((offered) => offered.name === how.demo);
    notify('note', strings.session.loaded(name ?? demo?.label ?? format, note));
    for (const warning of warnings) notify('warning', warning);
  }

  async restore(snapshot: Contents): Promise<void> {
    if (!may(Role.OWNER)) throw new Error(strings.errors.snapshotNeedsOwner);
    if (!(await this.mayDiscard())) return;
    await uploading([snapshot], this.call('restoreSnapshot', { snapshot }));
    notify('note', strings.session.restored(snapshot.name));
  }
}
