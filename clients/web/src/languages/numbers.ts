export const mebibytes = (bytes: number, unit = 'MiB') =>
  `${Number((bytes / 2 ** 20).toFixed(2))} ${unit}`;
