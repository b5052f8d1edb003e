// Which calls drop the future of a rewound session. A test holds this to the server's declarations.
import type { CallName } from '../net/wire';

const AS_A_SIDE_EFFECT: CallName[] = [
  'input',
  'type',
  'press',
  'stop',
  'reset',
  'boot',
  'configure',
  'load',
  'insertBlank',
  'eject',
  'restoreSnapshot',
  'writeMemory',
  'jump',
  'setRegister',
  'callRoutine',
];

/** Not for 'branch', whose very purpose it is. */
export const asksBeforeBranching = (name: CallName): boolean => AS_A_SIDE_EFFECT.includes(name);
