// Turns the host's key events into the machine's, and remembers what is held.
import { signal } from '@preact/signals';
import type { InputInit } from '../net/connection';
import type { KeyInfo } from '../net/mashzal_pb';
import type { KeyMode } from '../state/preferences';

/** A key's name, or a Unicode character. */
type Target = string | number;

type HostKey = Pick<
  KeyboardEvent,
  'code' | 'key' | 'shiftKey' | 'ctrlKey' | 'altKey' | 'metaKey' | 'repeat' | 'getModifierState'
>;

/** Pasting, the system's own shortcuts, and the way out of the screen for those with no mouse. */
function belongsToHost({ code, shiftKey, ctrlKey, altKey, metaKey }: HostKey): boolean {
  const pastes = (ctrlKey && !altKey && code === 'KeyV') || (shiftKey && code === 'Insert');
  return metaKey || pastes || (shiftKey && code === 'Tab');
}

function characterOf(event: HostKey): number | undefined {
  // Windows reports AltGr as Ctrl and Alt.
  const command = event.ctrlKey && !event.altKey && !event.getModifierState('AltGraph');
  return !command && /^\S$/u.test(event.key) ? event.key.codePointAt(0) : undefined;
}

export class Keys {
  /** What each source holds down. A source is a host key's code or a cap on the screen. */
  readonly held = signal<ReadonlyMap<string, Target[]>>(new Map());
  private readonly byCode: Map<string, string>;

  constructor(
    keys: KeyInfo[],
    private readonly send: (event: InputInit) => void,
    /** macOS reports Caps Lock as down for as long as its lamp is lit. */
    private readonly capsLockLatches = false,
  ) {
    this.byCode = new Map(keys.flatMap((key) => key.hostCodes.map((code) => [code, key.name])));
  }

  isDown(target: Target): boolean {
    return [...this.held.value.values()].some((targets) => targets.includes(target));
  }

  /** Says whether the machine took the key, so that the browser should not. */
  hostDown(event: HostKey, mode: KeyMode): boolean {
    if (belongsToHost(event)) {
      // Their releases may never be seen.
      this.releaseAll();
      return false;
    }
    const targets = this.targetsOf(event, mode);
    // The guest repeats keys by itself.
    if (!event.repeat) this.press(event.code, targets);
    if (this.capsLockLatches && event.code === 'CapsLock') this.release(event.code);
    return targets.length > 0;
  }

  hostUp(event: HostKey, mode: KeyMode): void {
    if (this.capsLockLatches && event.code === 'CapsLock') this.hostDown(event, mode);
    this.release(event.code);
  }

  press(source: string, targets: Target[]): void {
    this.release(source);
    if (targets.length === 0) return;
    for (const target of targets) if (!this.isDown(target)) this.report(target, true);
    this.held.value = new Map(this.held.value).set(source, targets);
  }

  release(source: string): void {
    const targets = this.held.value.get(source);
    if (!targets) return;
    this.held.value = new Map([...this.held.value].filter(([other]) => other !== source));
    for (const target of [...targets].reverse()) {
      if (!this.isDown(target)) this.report(target, false);
    }
  }

  releaseAll(): void {
    for (const source of [...this.held.value.keys()].reverse()) this.release(source);
  }

  private targetsOf(event: HostKey, mode: KeyMode): Target[] {
    // In the place of the keypad's Enter a machine may have a line feed.
    const isEnter = mode === 'character' && event.code === 'NumpadEnter';
    const key = this.byCode.get(isEnter ? 'Enter' : event.code);
    if (mode === 'position') return key ? [key] : [];

    // By character the server works Shift, so the host's goes along only with keys that go by
    // position, and nothing of AltGr does.
    if (event.key === 'AltGraph') this.release('ControlLeft');
    const character = characterOf(event);
    if (character) return [character];
    if (!key || ['Shift', 'AltGraph', 'Dead'].includes(event.key)) return [];
    const shift = event.shiftKey ? this.byCode.get('ShiftLeft') : undefined;
    return shift ? [shift, key] : [key];
  }

  private report(value: Target, down: boolean): void {
    this.send({
      what: typeof value === 'string' ? { case: 'key', value } : { case: 'character', value },
      down,
    });
  }
}
