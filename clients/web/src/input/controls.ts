// The host's mouse and gamepad, as the controls that a machine reads.
import type { InputInit } from '../net/connection';
import { Control } from '../net/mashzal_pb';
import type { PointerMode } from '../state/preferences';

const AXES = [Control.STICK_X, Control.STICK_Y, Control.STICK2_X, Control.STICK2_Y];
const BUTTONS = [Control.BUTTON_1, Control.BUTTON_2, Control.BUTTON_3];
const MOUSE_BUTTONS = [Control.MOUSE_LEFT, Control.MOUSE_RIGHT];
/** In the standard gamepad layout, the cross's buttons for each way along the first two axes. */
const CROSS = [
  { less: 14, more: 15 },
  { less: 12, more: 13 },
];
const DEAD_ZONE = 0.12;

/** From -1..1 to a stick's range. */
const deflection = (share: number) => Math.max(-128, Math.min(127, Math.round(share * 128)));

export function pointerModes(controls: Control[]): PointerMode[] {
  const modes: PointerMode[] = ['off'];
  if (controls.includes(Control.MOUSE_X)) modes.push('mouse');
  if (controls.includes(Control.STICK_X)) modes.push('stick');
  return modes;
}

export class Controls {
  private readonly sent = new Map<Control, number>();
  /** The gamepad speaks only when it moves, so that one at rest does not undo the mouse. */
  private readonly pad = new Map<Control, number>();
  /** Motion of less than one of the machine's pixels, which is still owed. */
  private readonly owed = new Map<Control, number>();

  constructor(
    private readonly offered: Control[],
    private readonly send: (event: InputInit) => void,
  ) {}

  /** `x` and `y` run from -1 to 1 across the screen; `buttons` is as in a MouseEvent. */
  stick(x: number, y: number, buttons: number): void {
    this.set(Control.STICK_X, deflection(x));
    this.set(Control.STICK_Y, deflection(y));
    BUTTONS.forEach((control, bit) => this.set(control, (buttons >> bit) & 1));
  }

  /** `dx` and `dy` are in the machine's pixels. */
  mouse(dx: number, dy: number, buttons: number): void {
    this.move(Control.MOUSE_X, dx);
    this.move(Control.MOUSE_Y, dy);
    MOUSE_BUTTONS.forEach((control, bit) => this.set(control, (buttons >> bit) & 1));
  }

  gamepad({ axes, buttons }: Pick<Gamepad, 'axes' | 'buttons'>): void {
    const pressed = (button = -1) => Number(buttons[button]?.pressed ?? false);
    AXES.forEach((control, axis) => {
      const cross = pressed(CROSS[axis]?.more) - pressed(CROSS[axis]?.less);
      const share = cross || (axes[axis] ?? 0);
      this.setFromPad(control, Math.abs(share) < DEAD_ZONE ? 0 : deflection(share));
    });
    BUTTONS.forEach((control, button) => this.setFromPad(control, pressed(button)));
  }

  releaseAll(): void {
    for (const control of this.sent.keys()) this.set(control, 0);
    this.pad.clear();
  }

  private setFromPad(control: Control, value: number): void {
    if ((this.pad.get(control) ?? 0) !== value) this.set(control, value);
    this.pad.set(control, value);
  }

  private set(control: Control, value: number): void {
    if ((this.sent.get(control) ?? 0) !== value) this.report(control, value);
    this.sent.set(control, value);
  }

  private move(control: Control, distance: number): void {
    const owed = (this.owed.get(control) ?? 0) + distance;
    const whole = Math.trunc(owed);
    this.owed.set(control, owed - whole);
    if (whole) this.report(control, whole);
  }

  private report(control: Control, value: number): void {
    if (this.offered.includes(control))
      this.send({ what: { case: 'control', value: control }, value });
  }
}

/** Polls the first gamepad while there is one. Returns a function that stops it. */
export function watchGamepad(controls: Controls): () => void {
  let frame = 0;
  const poll = () => {
    cancelAnimationFrame(frame);
    const pad = 'getGamepads' in navigator && navigator.getGamepads().find(Boolean);
    controls.gamepad(pad || { axes: [], buttons: [] });
    if (pad) frame = requestAnimationFrame(poll);
  };
  addEventListener('gamepadconnected', poll);
  poll();
  return () => {
    removeEventListener('gamepadconnected', poll);
    cancelAnimationFrame(frame);
  };
}
