// Strokes on a grid of 24.
const SPEAKER = 'M4 9.5v5h3.5l4.5 4v-13l-4.5 4z';

const PATHS = {
  back: 'M14 6l-6 6 6 6',
  bin: 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13',
  board: 'M3 4h18v12H3zM8 21l4-5 4 5',
  camera: 'M3 8h4l2-3h6l2 3h4v11H3zM9 13a3 3 0 1 0 6 0 3 3 0 1 0-6 0',
  check: 'M4 13l5 5L20 6',
  close: 'M6 6l12 12M18 6L6 18',
  copy: 'M9 9h11v11H9zM5 15H4V4h11v1',
  crt: 'M3 8q0-3 3-3h12q3 0 3 3v8q0 3-3 3H6q-3 0-3-3zM7 9h10M7 12h10M7 15h10',
  disk: 'M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6',
  download: 'M12 4v11m-5-5l5 5 5-5M5 20h14',
  eject: 'M5 14l7-9 7 9zM5 19h14',
  eye: 'M2 12q10-13 20 0-10 13-20 0zM9.5 12a2.5 2.5 0 1 0 5 0 2.5 2.5 0 1 0-5 0',
  folder: 'M3 19V5h6l2 3h10v11z',
  fork: 'M3 12h6l5-6h7m-3-3l3 3-3 3M9 12l5 6h7m-3-3l3 3-3 3',
  forward: 'M10 6l6 6-6 6',
  globe: 'M3 12a9 9 0 1 0 18 0 9 9 0 1 0-18 0h18M12 3q-8 9 0 18 8-9 0-18',
  grow: 'M4 9V4h5m6 0h5v5m0 6v5h-5m-6 0H4v-5',
  hand: 'M8 14V5.5M11.5 11V3M15 11V4.5M18.5 8v7q0 6-6.5 6-4 0-8-8',
  key: 'M3 15a4.5 4.5 0 1 0 9 0 4.5 4.5 0 1 0-9 0M11 12l9-8m-3 3l3 3',
  keyboard: 'M2 6h20v12H2zM6 10h.1M10 10h.1M14 10h.1M18 10h.1M8 14h8',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3',
  moon: 'M20 14.5A8.5 8.5 0 1 1 9.5 4 7 7 0 0 0 20 14.5z',
  muted: `${SPEAKER}M16 9.5l5 5m0-5l-5 5`,
  panel: 'M3 5h18v14H3zM15 5v14',
  pause: 'M8 5v14M16 5v14',
  play: 'M7 5l12 7-12 7z',
  power: 'M12 3v9M7 6.5a8 8 0 1 0 10 0',
  reset: 'M4 4v5h5M4.6 9A8 8 0 1 1 4 13',
  shrink: 'M9 4v5H4m16 0h-5V4m0 16v-5h5M4 15h5v5',
  sound: `${SPEAKER}M15.5 9q2.5 3 0 6M18.5 6q5 6 0 12`,
  stop: 'M6 6h12v12H6z',
  sun: 'M8 12a4 4 0 1 0 8 0 4 4 0 1 0-8 0M12 2v2m0 16v2M2 12h2m16 0h2M5 5l1.5 1.5m11 11L19 19M5 19l1.5-1.5m11-11L19 5',
  text: 'M4 6h16M4 10h10M4 14h16M4 18h7',
  type: 'M4 8V5h12v3M10 5v14m-3 0h6M17 19h4',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
