// Every word that the page itself says. Names of machines, keys and settings, and the server's
// errors, come from the server.
import { Role } from './net/mashzal_pb';

const count = (n: number, one: string, many = `${one}s`) => `${n} ${n === 1 ? one : many}`;
const mebibytes = (bytes: number) => `${Number((bytes / 2 ** 20).toFixed(2))} MiB`;

/** The server's phrases begin in lower case. One that begins with a file's name is left alone. */
export function sentence(phrase: string): string {
  return phrase.replace(/^\p{Ll}(?=\p{Ll}* )/u, (first) => first.toUpperCase());
}

export const strings = {
  product: 'Mashzal',
  cancel: 'Cancel',
  dismiss: 'Dismiss',
  copy: 'Copy',
  copied: 'Copied.',
  toDark: 'Dark theme',
  toLight: 'Light theme',
  toLobby: 'All machines',
  roles: {
    [Role.SPECTATOR]: 'Spectator',
    [Role.PLAYER]: 'Player',
    [Role.OWNER]: 'Owner',
    [Role.ADMIN]: 'Admin',
  } as Partial<Record<Role, string>>,

  errors: {
    offline: 'There is no connection to the server. Try again when it is back.',
    tooLarge: (name: string, size: number, limit: number) =>
      `${name} is too large: ${mebibytes(size)}, and this server takes up to ${mebibytes(limit)}.`,
    unreadable: (name: string) => `${name} cannot be read. If it is a folder, use the files in it.`,
    textTooLong: (limit: number) => `That is too much text: the most is ${limit} bytes at a time.`,
    notCopied: 'The browser did not allow copying. Select the text and copy it yourself.',
    snapshotAlone: 'A snapshot holds a whole machine, so open it without other files.',
    snapshotNeedsOwner: "That is a snapshot. Only the session's owner can restore one.",
    notSnapshot: (name: string) => `${name} is not a Mashzal snapshot.`,
    dropOnMachine: 'Drop the file on the machine that it is for.',
    spectatorsWatch: 'Spectators only watch. Ask the owner for a player’s link to join in.',
  },

  gate: {
    connecting: 'Connecting…',
    noToken: 'You need a link to come in',
    noTokenHelp:
      'Ask whoever runs this server for one. If that is you, the server printed your link when ' +
      'it started.',
    refused: 'This link does not work',
    refusedHelp:
      'It may have been cut short when it was copied, or revoked, or its session has closed. ' +
      'Ask for a new one.',
    unreachable: 'The server does not answer',
    unreachableHelp: 'It may be stopped or restarting. This page keeps trying.',
    gone: 'This session has ended',
    goneHelp: 'It was closed, or it is out of your link’s reach.',
    paste: 'Paste a link',
    enter: 'Come in',
    reconnecting: 'The connection was lost. Reconnecting…',
    retry: 'Try now',
  },

  lobby: {
    title: 'The machine hall',
    lead: 'Switch a computer on. It runs on the server; you get its screen, sound and keys.',
    running: 'Running now',
    start: 'Switch on',
    startNamed: (name: string) => `Switch on ${name}`,
    fromSnapshot: 'Open a snapshot',
    dropHint: 'Have a program or a disk image? Drop it on its machine.',
    dropHere: 'Drop to run it here',
    since: (time: Date) =>
      `since ${time.toLocaleString('en-GB', { weekday: 'short', hour: '2-digit', minute: '2-digit' })}`,
  },

  session: {
    screen: (name: string) => `Screen of ${name}`,
    screenHelp: 'Keys go to the machine. Shift+Tab leaves the screen.',
    viewers: (n: number) => `${n} watching`,
    paused: 'Paused',
    stopTyping: 'Stop typing',
    clickToType: 'Click the screen to type',
    keysLive: 'Keys go to the machine',
    watching: 'You are watching',
    enableSound: 'Turn sound on',
    dropHere: 'Drop to load',
    keyboard: 'On-screen keyboard',
    capHelp: (name: string, host = '') =>
      host ? `${name} · on your keyboard: ${host.replace(/^(Key|Digit)/, '')}` : name,
    lamp: (label: string, lit: boolean) => `${label}: ${lit ? 'lit' : 'dark'}`,
    uploading: (name: string) => `Sending ${name}`,
    loaded: (name: string, note: string) => (note ? `Loaded ${name}: ${note}` : `Loaded ${name}.`),
    restored: (name: string) => `Restored ${name}.`,
    skipped: (n: number) => `Left out ${count(n, 'character')} that this keyboard lacks.`,
    close: 'Close session',
    closeNamed: (name: string) => `Close ${name}`,
    closeHelp: 'The machine is switched off for everyone, and whatever is not saved is lost.',
  },

  tools: {
    label: 'Controls',
    open: 'Open file',
    type: 'Type or paste text',
    typeHelp: 'It is typed as fast as the machine reads it. Ctrl+V on the screen does the same.',
    typeAccept: 'Type it',
    text: 'Copy the screen’s text',
    screenshot: 'Save a screenshot',
    reset: 'Reset',
    pause: 'Pause',
    resume: 'Resume',
    speed: 'Speed',
    speedOf: (percent: number) => (percent ? `${percent / 100}×` : 'Max'),
    mute: 'Mute',
    unmute: 'Unmute',
    fullScreen: 'Full screen',
    leaveFullScreen: 'Leave full screen',
    panel: 'Side panel',
  },

  tabs: { start: 'Start', media: 'Media', settings: 'Settings', share: 'Share' },

  start: {
    first: 'Try this first',
    runsBuiltin: 'This is Mashzal’s built-in firmware.',
    runsOriginal: (dumps: string[]) =>
      `ROMs in use: ${dumps.join(', ')}. The tip was written for the built-in firmware.`,
    shortfalls: 'What needs the original ROMs',
    demo: 'No files at hand?',
    runDemo: (label: string) => `Run “${label}”`,
    files: 'Bring your own',
    filesHelp: 'Drop files on the page, zipped or not. This machine takes:',
    keys: 'Keyboard',
    keyModes: { character: 'By character', position: 'By position' },
    keyModeHelp: {
      character: 'You get what is printed on your keys, Latin or Cyrillic. Best for typing.',
      position: 'Your keys stand for the machine’s own, Shift included. Best for games.',
    },
    hostKeys: 'Ctrl+V pastes. Shift+Tab leaves the screen.',
    pointer: 'Mouse',
    pointerModes: { off: 'Off', mouse: 'As a mouse', stick: 'As a stick' },
    pointerHelp: {
      off: 'The machine does not see your mouse.',
      mouse: 'Click the screen to hand the mouse over. Esc takes it back.',
      stick: 'Where you point on the screen is where the stick leans.',
    },
    gamepad: 'A gamepad works too: plug it in and press a button.',
  },

  media: {
    empty: 'Empty',
    unnamed: 'Unnamed',
    written: 'Not downloaded',
    played: 'Played so far',
    insert: 'Insert…',
    eject: 'Eject',
    blanks: 'Blank',
    downloads: 'Download as',
    blank: (kind: string) => `Blank ${kind}`,
    download: (format: string) => `Download as .${format}`,
    discard: 'Go on without downloading?',
    discardHelp: (slot: string) =>
      `${slot} holds work that has not been downloaded. It may be lost.`,
    discardAccept: 'Go on',
    snapshots: 'Snapshots',
    snapshotsHelp: 'One file that holds the whole machine as it is now, media included.',
    save: 'Save',
    restore: 'Restore…',
    raw: 'Raw bytes',
    rawHelp: 'For a binary with no header, such as an assembler’s output.',
    rawOpen: 'Load at an address…',
    rawTitle: (name: string) => `Where does ${name} go?`,
    unknownTitle: 'The machine does not know this file',
    address: 'Address, in hex',
    addressIfRaw: 'If it is raw machine code, give its address in hex',
    addressOptional: 'Leave it empty if the file has a header of its own.',
    addressForm: 'Up to four hex digits, such as 0100',
    rawAccept: 'Load',
  },

  settings: {
    restarts: 'Changing this restarts the machine.',
    switchesOn: 'ON',
    switchesValue: (hex: string) => `Reads as ${hex}`,
    builtin: 'Built-in',
    choices: { builtin: 'Built-in', original: 'Original', off: 'Off', on: 'On' } as Partial<
      Record<string, string>
    >,
    shortfall: 'Needs the original:',
    ownRom: 'From a file…',
    ownRomFor: (role: string) => `${role} from a file`,
    power: 'Power',
    powerCycle: 'Switch off and on',
  },

  share: {
    invite: 'Invite',
    inviteHelp: 'Spectators see and hear. Players also type and load files.',
    label: 'Who is it for? (optional)',
    forSpectators: 'Link for spectators',
    forPlayers: 'Link for players',
    link: 'The new link',
    shownOnce: 'Copy it now: it is shown only this once.',
    loopback:
      'This address works only on this computer. To let others in, start the server with ' +
      '--listen and open it by its network name.',
    given: 'Links given out',
    revoke: 'Revoke',
  },
};
