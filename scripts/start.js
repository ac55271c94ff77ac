// From a fresh clone to a whole value in the terminal, and on to an editor that is ready for F5.
import { randomBytes } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, examples, packExtension } from './support/artifacts.js';
import { ensureDebianPackages } from './support/debian-packages.js';
import { ensureEditor, serveEditor } from './support/editor-server.js';
import { ensureNpmPackages } from './support/npm-packages.js';
import { attempt, findOnPath, root, run, ScriptError } from './support/run.js';

const source = join(examples, 'packet.c');
const line =
  1 +
  readFileSync(source, 'utf8')
    .split('\n')
    .findIndex((text) => text.includes('printf('));
const nextSteps = `Set a breakpoint on line ${line} of packet.c, press F5, and run "Giantword: Inspect Memory" on packet.`;

function showExample() {
  run('make', ['--silent', '-C', examples]);
  const args = ['show', 'examples/build/packet', 'packet', '--at', `packet.c:${line}`];
  console.log(`\n$ giantword ${args.join(' ')}`);
  run(process.execPath, ['dist/cli.js', ...args]);
}

function openDesktopEditor() {
  console.log(`\nOpening VS Code. ${nextSteps}`);
  run('code', ['--new-window', `--extensionDevelopmentPath=${root}`, examples, '--goto', `${source}:${line}`]);
}

function explainHowToOpenEditor() {
  console.log(`
To see it in an editor, run one of these:

  code --extensionDevelopmentPath="${root}" "${examples}"
  npm start -- --browser

${nextSteps}`);
}

async function serveBrowserEditor() {
  console.log('\nPreparing the editor. The first time takes a minute or two.');
  ensureDebianPackages(['editor']);
  ensureEditor();
  const profile = mkdtempSync(join(tmpdir(), 'giantword-editor-'));
  try {
    const password = randomBytes(12).toString('base64url');
    const server = await serveEditor({ profile, vsix: packExtension(profile), password });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, server.stop);
    console.log(
      `\n  Open      ${server.urlFor(examples)}\n  Password  ${password}\n\n${nextSteps}\nCtrl+C stops the editor.`,
    );
    await server.exited;
  } finally {
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

await attempt(async () => {
  const options = process.argv.slice(2);
  const unknown = options.find((option) => option !== '--browser');
  if (unknown !== undefined) throw new ScriptError(`Unknown option ${unknown}. Usage: npm start [-- --browser]`);

  ensureDebianPackages(['debugging', 'compiling']);
  ensureNpmPackages();
  build();
  showExample();

  if (options.includes('--browser')) await serveBrowserEditor();
  else if (findOnPath('code') && process.stdin.isTTY && process.stdout.isTTY) openDesktopEditor();
  else explainHowToOpenEditor();
});
