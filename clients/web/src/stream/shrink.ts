// Scales a picture down without losing thin lines, which a browser's own scaling skips.

const CHANNELS = 4;

/** For each pixel of a shrunk line: the source pixels that it covers, and the share of each. */
function coverage(from: number, to: number): [index: number, share: number][][] {
  const span = from / to;
  return Array.from({ length: to }, (_, at) => {
    const [start, end] = [at * span, Math.min(from, (at + 1) * span)];
    return Array.from({ length: Math.ceil(end) - Math.floor(start) }, (_, step) => {
      const index = Math.floor(start) + step;
      return [index, (Math.min(end, index + 1) - Math.max(start, index)) / span];
    });
  });
}

type Pixels = Pick<ImageData, 'width' | 'height' | 'data'>;

/**
 * Gives each pixel of `to` the mean of the area that it covers in `from`. The mean is of squared
 * values, which is close to that of the light, so bright lines on black stay bright.
 */
export function shrink(from: Pixels, to: Pixels): void {
  const columns = coverage(from.width, to.width);
  const { data } = from;
  let out = 0;
  for (const rows of coverage(from.height, to.height)) {
    for (const covered of columns) {
      let [red, green, blue] = [0, 0, 0];
      for (const [y, down] of rows) {
        for (const [x, across] of covered) {
          const at = (y * from.width + x) * CHANNELS;
          red += down * across * (data[at] ?? 0) ** 2;
          green += down * across * (data[at + 1] ?? 0) ** 2;
          blue += down * across * (data[at + 2] ?? 0) ** 2;
        }
      }
      to.data[out++] = Math.sqrt(red);
      to.data[out++] = Math.sqrt(green);
      to.data[out++] = Math.sqrt(blue);
      to.data[out++] = 255;
    }
  }
}
