// What this browser's user likes. None of it reaches the server.
import { stored } from './storage';

export type KeyMode = 'character' | 'position';
export type PointerMode = 'off' | 'mouse' | 'stick';

const matches = (query: string) => matchMedia(query).matches;

export const dark = stored('localStorage', 'dark', matches('(prefers-color-scheme: dark)'));
export const muted = stored<boolean>('localStorage', 'muted', false);
export const keyMode = stored<KeyMode>('localStorage', 'keys', 'character');
export const pointerMode = stored<PointerMode>('localStorage', 'pointer', 'off');
export const showPanel = stored<boolean>('localStorage', 'panel', true);
export const showKeyboard = stored('localStorage', 'keyboard', matches('(pointer: coarse)'));
export const showText = stored<boolean>('localStorage', 'text', false);
export const crt = stored<boolean>('localStorage', 'crt', false);
