import type { StreamDecoder } from '../stream/decoder';
import type { Picture } from '../stream/picture';
import { shrink } from '../stream/shrink';

/** Beyond this the browser's own smoothing of one pixel's edge can no longer be seen. */
const MOST_SCALE = 6;
/** A browser's smoothing loses pixels of a picture that is shown much smaller than this. */
const LEAST_SCALE = 0.6;

/**
 * Shows a picture crisply at any size. Nearest-neighbour scaling alone makes pixels uneven, and
 * smoothing alone blurs them. So the canvas holds the next whole multiple of the picture, and the
 * browser smooths only the small step from there. A small picture is shrunk here instead.
 */
class Painter {
  private readonly native = document.createElement('canvas');
  private image?: ImageData;
  private request = 0;
  private room = { width: 0, height: 0 };
  private readonly observer = new ResizeObserver(([entry]) => {
    this.room = entry?.contentRect ?? this.room;
    this.repaint();
  });

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly picture: Picture,
  ) {
    this.observer.observe(canvas);
  }

  /** At most once for each frame of the display, and not at all in a hidden tab. */
  repaint(): void {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      if (this.picture.width > 0) this.paint();
    });
  }

  close(): void {
    cancelAnimationFrame(this.request);
    this.observer.disconnect();
  }

  private paint(): void {
    const { canvas, native, picture, room } = this;
    if (this.image?.width !== picture.width || this.image.height !== picture.height) {
      this.image = new ImageData(picture.width, picture.height);
      resize(native, picture.width, picture.height);
    }
    picture.paint(this.image.data);
    const context = canvas.getContext('2d', { alpha: false });
    if (!context) return;

    const width = Math.round(room.width * devicePixelRatio);
    const height = Math.round(room.height * devicePixelRatio);
    const scale = Math.min(width / picture.width, height / picture.height);
    if (scale > 0 && scale < LEAST_SCALE) {
      const small = new ImageData(width, height);
      shrink(this.image, small);
      resize(canvas, width, height);
      context.putImageData(small, 0, 0);
      return;
    }

    native.getContext('2d')?.putImageData(this.image, 0, 0);
    resize(canvas, multiple(picture.width, room.width), multiple(picture.height, room.height));
    context.imageSmoothingEnabled = false;
    context.drawImage(native, 0, 0, canvas.width, canvas.height);
  }
}

/** Keeps the canvas current until the returned function is called. */
export function paintStream(canvas: HTMLCanvasElement, decoder: StreamDecoder): () => void {
  const painter = new Painter(canvas, decoder.picture);
  const unsubscribe = decoder.frame.subscribe(() => painter.repaint());
  return () => {
    unsubscribe();
    painter.close();
  };
}

function multiple(pixels: number, room: number): number {
  return pixels * Math.min(MOST_SCALE, Math.ceil((room * devicePixelRatio) / pixels) || 1);
}

/** Setting a canvas's size clears it and takes time, even when the size stays. */
function resize(canvas: HTMLCanvasElement, width: number, height: number): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}
