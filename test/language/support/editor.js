import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { createProtocolConnection } from 'vscode-languageserver/node';
import { CLI, scratchFolder } from '../../support/programs.js';

/** An editor's end of `giantword lsp`, on a folder that is also the user's home. */
export class Editor extends EventEmitter {
  folder = scratchFolder();
  messages = [];
  #documents = new Map();
  #published = new Map();

  async start({ args = [], files = {} } = {}) {
    for (const [name, contents] of Object.entries(files)) this.write(name, contents);
    const env = { ...process.env, HOME: this.folder, XDG_CONFIG_HOME: undefined };
    this.process = spawn(process.execPath, [CLI, 'lsp', ...args], { env, stdio: ['pipe', 'pipe', 'inherit'] });
    this.connection = createProtocolConnection(this.process.stdout, this.process.stdin);
    this.connection.onNotification('window/showMessage', ({ message }) => this.messages.push(message));
    this.connection.onNotification('textDocument/publishDiagnostics', (params) => {
      this.#published.set(params.uri, params);
      this.emit('published');
    });
    this.connection.listen();
    await this.connection.sendRequest('initialize', { capabilities: {}, rootUri: this.uriOf('') });
    await this.connection.sendNotification('initialized', {});
    return this;
  }

  uriOf = (name) => pathToFileURL(join(this.folder, name)).href;
  write = (name, contents) => writeFileSync(join(this.folder, name), contents);

  /** Opens or changes a document. A `‸` in the text is the cursor. */
  type(marked, name = 'main.gdb') {
    const [uri, text] = [this.uriOf(name), marked.replace('‸', '')];
    const version = (this.#documents.get(uri)?.version ?? 0) + 1;
    this.document = TextDocument.create(uri, 'gdb', version, text);
    this.position = this.document.positionAt(marked.indexOf('‸'));
    this.#documents.set(uri, this.document);
    const textDocument = { uri, version, languageId: 'gdb', text };
    const method = version === 1 ? 'textDocument/didOpen' : 'textDocument/didChange';
    this.connection.sendNotification(method, { textDocument, contentChanges: [{ text }] });
    return this;
  }

  ask(method, params) {
    const place = { textDocument: { uri: this.document.uri }, position: this.position };
    return this.connection.sendRequest(`textDocument/${method}`, { ...place, ...params });
  }

  async diagnostics() {
    const { uri, version } = this.document;
    while (this.#published.get(uri)?.version !== version) await once(this, 'published');
    return this.#published.get(uri).diagnostics;
  }

  /** The text as the first quick fix of the only diagnostic leaves it. */
  async fixed(diagnostics) {
    assert.equal(diagnostics.length, 1);
    const [action] = await this.ask('codeAction', { range: diagnostics[0].range, context: { diagnostics } });
    return action && this.edited(action.edit.changes[this.document.uri]);
  }

  edited = (edits) => TextDocument.applyEdits(this.document, edits);

  async close() {
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    assert.deepEqual(await once(this.process, 'exit'), [0, null]);
  }
}

/** In a suite: one editor for all of its tests. */
export function sharedEditor(options) {
  const editor = new Editor();
  before(() => editor.start(options));
  after(() => editor.close());
  return editor;
}
