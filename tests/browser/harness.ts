// A daemon and a browser, and ways to look into a page from outside.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Parts } from '../../clients/web/src/net/parts';
import { decodeMessage, decodeRequest, encodeRequest } from '../../clients/web/src/net/wire';
import { parseFragment } from '../../clients/web/src/state/link';
import { HOST, TIMEOUT_MS, driver, isFirefox } from './browsers';

export const SCREEN = '.display canvas';
export const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

async function startDaemon(limits) {
  const data = mkdtempSync(join(tmpdir(), 'mashzal-browser-'));
  let daemon, exit;
  const start = async (port) => {
    const args = ['--listen', `127.0.0.1:${port}`, '--data', data, '--host', HOST];
    // A busy host must not make it refuse sessions, or let go of keys.
    for (const limit of ['load-percent=0', 'heartbeat-milliseconds=3000', ...limits])
      args.push('--limit', limit);
    daemon = spawn(process.env.MASHZALD, args, { stdio: ['ignore', 'pipe', 'inherit'] });
    exit = once(daemon, 'exit');
    const [line] = await Promise.race([once(createInterface(daemon.stdout), 'line'), exit]);
    return String(line).split(' ').at(-1);
  };
  const end = async () => {
    daemon.kill('SIGTERM');
    const [status, signal] = await exit;
    return status ?? signal;
  };
  const link = new URL(await start(0));
  link.hostname = HOST;
  return {
    link: link.href,
    origin: link.origin,
    restart: () => end().then(() => start(link.port)),
    limitFiles: (bytes) => execFileSync('prlimit', [`--pid=${daemon.pid}`, `--fsize=${bytes}:`]),
    /** Resolves to its exit status. */
    stop: () => end().finally(() => rmSync(data, { recursive: true, force: true })),
  };
}

/** Serves the daemon under `path` and nowhere else, as a reverse proxy does. Gives the new link. */
export async function behindProxy(t, daemon, path) {
  const link = new URL(daemon.link);
  const upstream = { host: '127.0.0.1', port: link.port };
  const forward = ({ url, headers }) =>
    url.startsWith(path) &&
    request({ ...upstream, path: url.slice(path.length - 1), headers }).end();
  const proxy = createServer((asked, answer) => {
    const sent = forward(asked);
    if (!sent) return answer.writeHead(404).end();
    sent.on('response', (got) => got.pipe(answer.writeHead(got.statusCode, got.headers)));
  });
  proxy.on('upgrade', (asked, client) => {
    const sent = forward(asked);
    if (!sent) return client.destroy();
    sent.on('error', () => client.destroy());
    sent.on('upgrade', ({ headers }, server, head) => {
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
      client.write(`HTTP/1.1 101 Switching Protocols\r\n${lines.join('')}\r\n`);
      client.write(head);
      pipeline(client, server, client, () => undefined);
    });
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  t.after(() => proxy.close());
  return Object.assign(link, { port: proxy.address().port, pathname: path }).href;
}

/**
 * A test with a daemon and a browser of its own. Each `step` goes on from where the last one ended,
 * and `visit` opens a link as a new user. No page may have had a fault by the end.
 * A user is muted, which saves CPU time, unless the option `listens` is given.
 */
export function scenario(title, tell, limits = []) {
  test(title, { skip: !driver.path && `${driver.name} is not on PATH` }, async (t) => {
    const daemon = await startDaemon(limits);
    t.after(() => daemon.stop());
    const browser = await driver.launch();
    t.after(() => browser.close());
    const users = [];
    const visit = async (link, { listens, ...options } = {}) => {
      users.push(await User.open(browser, link, listens, options));
      return users.at(-1);
    };
    // After a failure the later steps would only wait in vain.
    const step = async (name, body) => {
      let passed = false;
      await t.test(name, () => body().then(() => (passed = true)));
      const refusals = users.flatMap(({ refusals }) => refusals).join('; ');
      assert.ok(passed, `stopped at: ${name}. The server has refused: ${refusals}`);
    };
    await tell({ t, daemon, visit, step });
    // A page that is waiting for its server to come back fails to connect, as it should.
    const faults = users.flatMap(({ faults }) => faults);
    assert.deepEqual(
      faults.filter((fault) => !fault.startsWith('WebSocket connection to')),
      [],
    );
  });
}

/** Runs in the page before its own script: keeps its socket, and listens at its speaker. */
function instrumentPage(preferences) {
  for (const name of location.host ? preferences : [])
    localStorage[`mashzal:${location.pathname}:${name}`] = true;
  window.WebSocket = class extends WebSocket {
    // A socket that only probes the network sends nothing.
    send(data) {
      window.socket = this;
      super.send(data);
    }
  };
  const { connect } = AudioNode.prototype;
  AudioNode.prototype.connect = function (to) {
    if (to instanceof AudioDestinationNode) {
      window.ear = connect.call(this, new AnalyserNode(this.context, { fftSize: 16384 }));
    }
    return connect.call(this, to);
  };
}

/** Polls until `check` stops throwing. */
export async function eventually(check) {
  for (const deadline = Date.now() + TIMEOUT_MS; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** One user, in a browser profile of their own. */
class User {
  /** Exceptions, breaches of the content policy, and requests that failed or went elsewhere. */
  faults = [];
  /** The input events that the page has sent. */
  inputs = [];
  #calls = [];
  /** The errors that the server has sent it. */
  refusals = [];
  #replies = new Map();
  #lastId = 1_000_000;

  static async open(browser, link, listens, options) {
    const user = new User();
    const viewport = { width: 1000, height: 640 };
    const page = await browser.newPage({
      viewport,
      locale: 'en-GB',
      reducedMotion: 'reduce',
      ...options,
    });
    user.page = page;
    page.setDefaultTimeout(TIMEOUT_MS);
    page.on('pageerror', (error) => user.faults.push(error.message));
    page.on('console', (line) => line.type() === 'error' && user.faults.push(line.text()));
    page.on('request', (request) => {
      if (new URL(request.url().replace(/^blob:/, '')).hostname !== HOST)
        user.faults.push(request.url());
    });
    await driver.watchSockets(page, (socket) => {
      user.#calls = [];
      const parts = new Parts();
      socket.on('framereceived', ({ payload }) => {
        let { body } = decodeMessage(payload);
        const whole = body.case === 'part' && parts.add(body.value);
        if (whole) ({ body } = decodeMessage(whole));
        if (body.case !== 'reply') return;
        const { id, result } = body.value;
        user.#replies.set(id, result);
        if (result.case === 'error') user.refusals.push(result.value.message);
      });
      socket.on('framesent', ({ payload }) => {
        const { call } = decodeRequest(payload);
        if (call.case === 'input') user.inputs.push(...call.value.events);
        else user.#calls.push(call);
      });
    });
    // Firefox cannot pose as a phone, which is shown the on-screen keyboard unasked.
    const preferences = [!listens && 'muted', isFirefox && options.hasTouch && 'keyboard'];
    await page.addInitScript(instrumentPage, preferences.filter(Boolean));
    await page.goto(link);
    return user;
  }

  /** The arguments of each such call that the page has made on its latest socket. */
  called(name) {
    return this.#calls.filter((call) => call.case === name).map(({ value }) => value);
  }

  /** Goes to a link. Playwright's goto never ends in Firefox if only the fragment is new. */
  async follow(link) {
    const isSamePage = link.includes('#') && link.split('#')[0] === this.page.url().split('#')[0];
    if (isSamePage) await this.page.evaluate((link) => location.assign(link), link);
    else await this.page.goto(link);
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  click(name) {
    return this.button(name).click();
  }

  /** Taps keys of the on-screen keyboard, by their names. "More" turns its page. */
  async tapKeys(...names) {
    for (const name of names) await driver.tap(this.page.locator(`[data-key="${name}"]`));
  }

  /** Clicks a button of the open dialog. */
  answer(name) {
    return this.page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
  }

  fill(label, text) {
    return this.page.getByLabel(label, { exact: true }).fill(text);
  }

  async download(button) {
    return (await this.downloadFile(button)).contents;
  }

  /** Resolves to its name and contents. */
  downloadFile(button) {
    return driver.download(this.page, () => this.click(button));
  }

  async upload(button, name, buffer) {
    const file = { name, buffer, mimeType: 'application/octet-stream' };
    await driver.upload(this.page, () => this.click(button), file);
  }

  async type(text) {
    await this.page.focus(SCREEN);
    await this.page.keyboard.type(text);
  }

  scrollsSideways() {
    return this.page.evaluate(() => document.documentElement.scrollWidth > innerWidth);
  }

  /** Waits until the small screen in an element shows something. */
  seesPicture(around) {
    return eventually(async () => {
      const canvas = this.page.locator(around).locator('canvas');
      await canvas.scrollIntoViewIfNeeded();
      const isLit = (canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        return data.some((value, at) => at % 4 === 1 && value > 100);
      };
      assert.ok(await canvas.evaluate(isLit));
    });
  }

  sees(text) {
    return this.page.getByText(text).first().waitFor();
  }

  /** Makes a call over the page's own socket, and so with its role. Resolves to Reply.result. */
  async call(name, value = {}, about = '') {
    const id = ++this.#lastId;
    const link = parseFragment(new URL(this.page.url()).hash);
    const session = about || (link.session ?? link.watch);
    const bytes = [...encodeRequest({ id, session, call: { case: name, value } })];
    await this.page.evaluate((bytes) => window.socket.send(Uint8Array.from(bytes)), bytes);
    await eventually(() => assert.ok(this.#replies.has(id), `no reply to ${name}`));
    return this.#replies.get(id);
  }

  /** As an admin, makes a session from the fields of a CreateSession and goes to it. */
  async open(fields) {
    const name = `Machine ${++this.#lastId}`;
    const { session } = (await this.call('createSession', { name, ...fields })).value;
    await this.page.evaluate((id) => (location.hash = `session=${id}`), session.id);
    await this.page.getByLabel(`Screen of ${session.name}`).waitFor();
  }

  async screenText() {
    return (await this.call('readText')).value;
  }

  async screenShows(pattern) {
    await this.page.waitForSelector(SCREEN);
    return eventually(async () => assert.match(await this.screenText(), pattern));
  }

  /** Compares the canvas with the server's own picture, pixel by pixel. Resolves to the lit ones. */
  canvasMatchesServer() {
    return eventually(async () => {
      const png = [...(await this.call('screenshot')).value.contents];
      const { wrong, lit } = await this.page.evaluate(async (png) => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(png)]));
        const [expected, shown] = [image, document.querySelector('.display canvas')].map((from) => {
          const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
          context.imageSmoothingEnabled = false;
          context.drawImage(from, 0, 0, image.width, image.height);
          return new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
        });
        return {
          wrong: shown.filter((pixel, at) => pixel !== expected[at]).length,
          lit: shown.filter((pixel) => pixel !== shown[0]).length,
        };
      }, png);
      assert.equal(wrong, 0, 'pixels that differ');
      return lit;
    });
  }

  /** The last third of a second at the speaker: its level, and its strongest frequency. */
  hears() {
    return this.page.evaluate(() => {
      const { ear } = window;
      const [samples, spectrum] = [ear.fftSize, ear.fftSize / 2].map((n) => new Float32Array(n));
      ear.smoothingTimeConstant = 0;
      ear.getFloatTimeDomainData(samples);
      ear.getFloatFrequencyData(spectrum);
      return {
        rms: Math.hypot(...samples) / Math.sqrt(samples.length),
        peak: Math.max(...samples.map(Math.abs)),
        hertz: (spectrum.indexOf(Math.max(...spectrum)) * ear.context.sampleRate) / ear.fftSize,
      };
    });
  }

  /** Drops files, given as { name: bytes }, on an element. */
  async drop(selector, files) {
    const dataTransfer = await this.page.evaluateHandle(
      (files) => {
        const transfer = new DataTransfer();
        for (const [name, bytes] of files)
          transfer.items.add(new File([Uint8Array.from(bytes)], name));
        return transfer;
      },
      Object.entries(files).map(([name, bytes]) => [name, [...bytes]]),
    );
    for (const type of ['dragover', 'drop']) {
      await this.page.dispatchEvent(selector, type, { dataTransfer });
    }
  }
}
