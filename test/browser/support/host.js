import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { answerWebview, inspectorPage } from '../../../src/protocol/inspector-host.ts';
import { openPage } from '../../support/chromium.js';
import { Inspector } from '../../support/inspector.js';
import { THEME } from './theme.js';

/** Never connected to: the browser's requests for it are answered from files. */
const ORIGIN = 'http://127.0.0.1';
const EDITOR_API = readFileSync(new URL('editor-api.js', import.meta.url), 'utf8');
const STATUS_AFTER_EVENT = { stopped: 'stopped', continued: 'running', terminated: 'ended' };

/** Stands where VS Code would: between the built webview, in a page of its own, and a real adapter. */
export class Host {
  /** What the view has copied, opened, stored and been named, and what went wrong in its page. */
  clipboard;
  opened;
  stored;
  title;
  errors = [];
  /** The path that the next file dialog gives. */
  chosenFile;

  #state = { status: 'stopped', stop: 1, revision: 1 };
  #history = [];

  constructor(adapter, expression) {
    this.adapter = adapter;
    this.expression = expression;
  }

  /** Returns the inspector, which has this as its `host`. */
  async open(browser, { stored, ...pageOptions } = {}) {
    this.stored = stored;
    const page = (this.page = await openPage(browser, { viewport: { width: 900, height: 700 }, ...pageOptions }));

    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
    const observe = () => this.#observe(this.adapter.log.at(-1));
    this.adapter.on('message', observe);
    page.on('close', () => this.adapter.off('message', observe));

    await page.route(`${ORIGIN}/**`, (route) => this.#serve(route));
    await page.exposeFunction('askHost', (request) => answerWebview(this, request));
    await page.exposeFunction('storeState', (state) => void (this.stored = state));
    await this.reload();
    return Object.assign(new Inspector(page), { host: this });
  }

  /** As after a reload of the window, when only what was stored is left. */
  async reload() {
    const globals = JSON.stringify({ storedState: this.stored, theme: THEME });
    await this.page.addInitScript(`Object.assign(window, ${globals});\n${EDITOR_API}`);
    await this.page.goto(`${ORIGIN}/`);
  }

  program = () => this.#state;
  askAdapter = (command, args) => this.adapter.request(command, args);
  showing = (expression) => void (this.title = expression);
  history = async (added) => (this.#history = added === null ? this.#history : [...new Set([added, ...this.#history])]);
  openSource = async (path, line) => void (this.opened = { path, line });
  copy = async (text) => void (this.clipboard = text);
  chooseFileToSave = async () => this.chosenFile;
  chooseFileToOpen = async () => this.chosenFile;

  #serve(route) {
    const name = new URL(route.request().url()).pathname.slice(1);
    if (!name) return route.fulfill({ contentType: 'text/html', body: inspectorPage((asset) => `/${asset}`, ORIGIN) });
    return route.fulfill({ path: fileURLToPath(new URL(`../../../dist/webview/${name}`, import.meta.url)) });
  }

  #observe({ event: name, command, body }) {
    const event = command === 'restart' ? 'continued' : name;
    if (event === 'giantword/progress') return this.#tell('progress', body);
    const status = STATUS_AFTER_EVENT[event];
    if (!status && event !== 'invalidated' && event !== 'memory') return;
    const { stop, revision } = this.#state;
    this.#state = {
      run: (this.#state.run ?? 0) + Number(command === 'restart'),
      status: status ?? this.#state.status,
      stop: stop + Number(event === 'stopped'),
      revision: revision + 1,
    };
    this.#tell('program', this.#state);
  }

  #tell(name, body) {
    this.page.evaluate((message) => window.postMessage(message), { kind: 'event', name, body }).catch(() => {});
  }
}
