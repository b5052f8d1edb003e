import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Controls } from '../../clients/web/src/input/controls';
import { Keys } from '../../clients/web/src/input/keys';
import { Control } from '../../clients/web/src/net/mashzal_pb';
import { parsePasted } from '../../clients/web/src/state/link';

const LAYOUT = Object.entries({
  J: ['KeyQ'],
  C: ['KeyC'],
  Up: ['ArrowUp'],
  Tab: ['Tab'],
  Shift: ['ShiftLeft', 'ShiftRight'],
  Ctrl: ['ControlLeft'],
  Rus: ['CapsLock'],
  Return: ['Enter'],
  LineFeed: ['NumpadEnter'],
}).map(([name, hostCodes]) => ({ name, hostCodes }));

/** `sent()` reads as "+J -J" for keys and as "+'й'" for characters. */
function keyboard(mode, mac = false) {
  const log = [];
  const keys = new Keys(
    LAYOUT,
    ({ what, down }) => {
      const name = what.case === 'key' ? what.value : `'${String.fromCodePoint(what.value)}'`;
      log.push((down ? '+' : '-') + name);
    },
    mac,
  );
  const down = (code, key, flags = {}) =>
    keys.hostDown({ code, key, getModifierState: () => false, ...flags }, mode);
  return { keys, down, sent: () => log.splice(0).join(' ') };
}

test('by character the layout counts, and a release matches its press', () => {
  const { keys, down, sent } = keyboard('character');
  down('ShiftLeft', 'Shift', { shiftKey: true });
  down('KeyQ', 'Й', { shiftKey: true });
  keys.release('ShiftLeft');
  down('KeyQ', 'й', { repeat: true });
  keys.release('KeyQ');
  assert.equal(sent(), "+'Й' -'Й'");
});

test('by character, commands and keys without one go by position', () => {
  const { keys, down, sent } = keyboard('character');
  down('ArrowUp', 'ArrowUp', { shiftKey: true });
  keys.release('ArrowUp');
  down('ControlLeft', 'Control', { ctrlKey: true });
  down('KeyC', 'с', { ctrlKey: true });
  assert.equal(sent(), '+Shift +Up -Up -Shift +Ctrl +C');
});

test("the keypad's Enter is Return by character, and the key in its place by position", () => {
  const [typist, player] = [keyboard('character'), keyboard('position')];
  for (const { down } of [typist, player]) down('NumpadEnter', 'Enter');
  assert.deepEqual([typist.sent(), player.sent()], ['+Return', '+LineFeed']);
});

test('AltGr, which Windows sends as Ctrl and Alt, makes plain characters', () => {
  const { down, sent } = keyboard('character');
  down('ControlLeft', 'Control', { ctrlKey: true });
  down('AltRight', 'AltGraph', { ctrlKey: true, altKey: true });
  down('KeyV', '@', { ctrlKey: true, altKey: true });
  assert.equal(sent(), "+Ctrl -Ctrl +'@'");
});

test('by position the layout does not count, and a key is down while any of its twins is', () => {
  const { keys, down, sent } = keyboard('position');
  down('ShiftLeft', 'Shift');
  down('ShiftRight', 'Shift');
  down('KeyQ', 'й');
  keys.release('ShiftLeft');
  assert.equal(sent(), '+Shift +J');
  keys.releaseAll();
  assert.equal(sent(), '-J -Shift');
});

test('the browser keeps paste, Shift+Tab, Meta and keys that the machine lacks', () => {
  const { down, sent } = keyboard('position');
  assert.ok(down('ControlLeft', 'Control', { ctrlKey: true }));
  assert.ok(!down('KeyV', 'v', { ctrlKey: true }));
  assert.ok(!down('Tab', 'Tab', { shiftKey: true }));
  assert.ok(!down('KeyC', 'c', { metaKey: true }));
  assert.ok(!down('F11', 'F11'));
  assert.equal(sent(), '+Ctrl -Ctrl');
});

test('on a Mac each change of Caps Lock is one tap', () => {
  const { keys, down, sent } = keyboard('position', true);
  down('CapsLock', 'CapsLock');
  assert.equal(sent(), '+Rus -Rus');
  keys.hostUp({ code: 'CapsLock' }, 'position');
  assert.equal(sent(), '+Rus -Rus');
});

function pointing(...offered) {
  const log = [];
  const controls = new Controls(offered, ({ what, value }) => {
    log.push(`${Control[what.value]}=${value}`);
  });
  return { controls, sent: () => log.splice(0).join(' ') };
}

test('a stick sends only changes of the controls that the machine reads', () => {
  const { controls, sent } = pointing(Control.STICK_X, Control.BUTTON_1);
  controls.stick(1.5, -1, 3);
  controls.stick(1, 0, 1);
  assert.equal(sent(), 'STICK_X=127 BUTTON_1=1');
  controls.releaseAll();
  assert.equal(sent(), 'STICK_X=0 BUTTON_1=0');
});

test('a gamepad at rest leaves the stick to the mouse, and its cross leans all the way', () => {
  const { controls, sent } = pointing(Control.STICK_X, Control.STICK_Y);
  controls.stick(0.5, 0, 0);
  controls.gamepad({ axes: [0.05, -0.05], buttons: [] });
  assert.equal(sent(), 'STICK_X=64');
  controls.gamepad({ axes: [-0.25, 0], buttons: Object.assign([], { 12: { pressed: true } }) });
  assert.equal(sent(), 'STICK_X=-32 STICK_Y=-128');
});

test('slow mouse motion adds up', () => {
  const { controls, sent } = pointing(Control.MOUSE_X, Control.MOUSE_RIGHT);
  for (let i = 0; i < 5; i++) controls.mouse(-0.5, 0, 2);
  assert.equal(sent(), 'MOUSE_RIGHT=1 MOUSE_X=-1 MOUSE_X=-1');
});

test('a pasted link may be a bare token, quoted, or broken over lines', () => {
  for (const text of ['a-b_C', ' "a-b_C" ', '<http://hall/#token=a-b\r\n_C>', 'token=a-b_C']) {
    assert.deepEqual(parsePasted(text), { token: 'a-b_C' });
  }
  assert.deepEqual(parsePasted('http://hall/#session=s&token=t'), { token: 't', session: 's' });
  assert.deepEqual(parsePasted(' http://hall/#join=K7QM-3XPD'), { join: 'K7QM-3XPD' });
});
