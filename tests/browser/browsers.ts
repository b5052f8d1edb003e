// The browsers that the scenarios run in. MASHZAL_BROWSER=firefox chooses Firefox.
import { EventEmitter } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import playwright from 'playwright-core';

/** On localhost a browser offers more than it does on a school's network. */
export const HOST = 'mashzal.test';
export const isFirefox = process.env.MASHZAL_BROWSER === 'firefox';
export const TIMEOUT_MS = isFirefox ? 40_000 : 15_000;

/** Each window would run renderers for an address bar that no one sees. The rest are Playwright's. */
const UNWANTED_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'SpareRendererForSitePerProcess',
  'HttpsUpgrades',
  'MediaRouter',
  'PaintHolding',
  'Translate',
];

const findOnPath = (program) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, program))
    .find(existsSync);

const chromium = {
  name: 'chromium',
  path: findOnPath('chromium'),

  launch() {
    return playwright.chromium.launch({
      executablePath: this.path,
      args: [
        `--host-resolver-rules=MAP ${HOST} 127.0.0.1, MAP * ~NOTFOUND`,
        '--autoplay-policy=document-user-activation-required',
        '--no-proxy-server',
        '--disable-gpu',
        '--disable-quic',
        `--disable-features=${UNWANTED_FEATURES.join()}`,
      ],
    });
  },

  /** Calls `watch` with an emitter of `framesent` and `framereceived` for each of the page's sockets. */
  async watchSockets(page, watch) {
    page.on('websocket', watch);
  },

  /** Resolves to the name and contents of the file that `start` makes the page download. */
  async download(page, start) {
    const [file] = await Promise.all([page.waitForEvent('download'), start()]);
    return { name: file.suggestedFilename(), contents: readFileSync(await file.path()) };
  },

  /** Gives `file` to the picker that `start` makes the page open. */
  async upload(page, start, file) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), start()]);
    await chooser.setFiles(file);
  },

  tap: (locator) => locator.tap(),
};

/** Runs in the page: reports the frames of its sockets, but for the picture and the sound. */
function reportFrames() {
  /** The first bytes of a ServerMessage that holds a tick or an undo. */
  const STREAM_TAGS = [0x0a, 0x20];
  window.WebSocket = class extends WebSocket {
    id = Math.random();
    constructor(...args) {
      super(...args);
      this.addEventListener('message', ({ data }) => {
        const bytes = new Uint8Array(data);
        if (!STREAM_TAGS.includes(bytes[0])) this.report('framereceived', bytes);
      });
    }
    send(bytes) {
      this.report('framesent', bytes);
      super.send(bytes);
    }
    report(event, bytes) {
      window.onFrame(this.id, event, bytes.toBase64());
    }
  };
}

/**
 * Debian's own build, driven over WebDriver BiDi. That protocol shows no socket's frames, and
 * Playwright's client of it has no touch, downloads or file pickers.
 */
const firefox = {
  name: 'firefox-esr',
  path: findOnPath('firefox-esr'),
  downloads: '',

  async launch() {
    this.downloads = mkdtempSync(join(tmpdir(), 'mashzal-downloads-'));
    const browser = await playwright._bidiFirefox.launch({
      executablePath: this.path,
      firefoxUserPrefs: {
        'network.dns.localDomains': HOST,
        'network.proxy.type': 0,
        'dom.security.https_first': false,
        'browser.download.folderList': 2,
        'browser.download.dir': this.downloads,
        'browser.download.alwaysOpenPanel': false,
        'ui.prefersReducedMotion': 1,
        // A mouse, which it would not find without a display.
        'ui.primaryPointerCapabilities': 6,
        'ui.allPointerCapabilities': 6,
        // Fewer processes start sooner.
        'fission.autostart': false,
        'dom.ipc.processCount': 1,
        'dom.ipc.processPrelaunch.enabled': false,
      },
    });
    return browser.on('disconnected', () => rmSync(this.downloads, { recursive: true }));
  },

  async watchSockets(page, watch) {
    const sockets = new Map();
    await page.exposeFunction('onFrame', (id, event, base64) => {
      if (!sockets.has(id)) watch(sockets.set(id, new EventEmitter()).get(id));
      sockets.get(id).emit(event, { payload: Buffer.from(base64, 'base64') });
    });
    await page.addInitScript(reportFrames);
  },

  async download(page, start) {
    await start();
    for (const deadline = Date.now() + TIMEOUT_MS; Date.now() < deadline; await sleep(100)) {
      // Until it is whole, the file is empty and has a .part beside it.
      const [name, ...others] = readdirSync(this.downloads);
      if (!name || name.endsWith('.part') || others.length > 0) continue;
      const contents = readFileSync(join(this.downloads, name));
      if (contents.length === 0) continue;
      rmSync(join(this.downloads, name));
      return { name, contents };
    }
    throw Error('nothing was downloaded');
  },

  async upload(page, start, file) {
    await page.evaluate(() => {
      HTMLInputElement.prototype.click = function () {
        delete HTMLInputElement.prototype.click;
        document.body.append(Object.assign(this, { id: 'picker', hidden: true }));
      };
    });
    await start();
    await page.setInputFiles('#picker', file);
    await page.$eval('#picker', (picker) => picker.remove());
  },

  tap: (locator) => locator.click(),
};

export const driver = isFirefox ? firefox : chromium;
