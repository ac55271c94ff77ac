import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import * as oniguruma from 'vscode-oniguruma';
import * as textmate from 'vscode-textmate';
import { editorFolder } from '../../scripts/support/editor-server.js';

const builtIn = (path) => join(editorFolder, 'server/lib/vscode/extensions', path);
const GRAMMARS = {
  'source.gdb': new URL('../../syntaxes/gdb.tmLanguage.json', import.meta.url),
  'source.gdb-mi': new URL('../../syntaxes/gdb-mi.tmLanguage.json', import.meta.url),
  'source.python': builtIn('python/syntaxes/MagicPython.tmLanguage.json'),
  'source.shell': builtIn('shellscript/syntaxes/shell-unix-bash.tmLanguage.json'),
};

/** A text, and the scope of each of some pieces of it, which come in order. */
const SCRIPTS = {
  'b main if n > 0x1f': { b: 'support.function.command', if: 'keyword.control', '0x1f': 'constant.numeric' },
  'x/20xg $rsp': { x: 'support.function.command', '/20xg': 'storage.type.format', $rsp: 'variable.language.register' },
  'disp /i $ + $$2 + $mine': {
    '/i': 'storage.type.format',
    $: 'variable.language.history',
    $$2: 'variable.language.history',
    $mine: 'variable.other',
  },
  'p $_streq($_siginfo, "a\\n#")': {
    $_streq: 'support.function',
    $_siginfo: 'variable.language',
    '\\n': 'constant.character.escape',
    '#': 'string.quoted',
  },
  'set print pretty on': { 'print pretty': 'support.type.subcommand', on: 'constant.language' },
  'printf "%-8s %V", a': { '%-8s': 'constant.other.placeholder', '%V': 'constant.other.placeholder' },
  '  # note \\\nend\nbt': { note: 'comment', end: 'comment', bt: 'support.function' },
  'p 1 + \\\n  2\nbt': {
    '\\': 'constant.character.escape.line-continuation',
    ' 2': '!support',
    bt: 'support.function',
  },
  'p "open\necho it\'s "\nbt': { open: 'string.quoted', "it's": 'string.unquoted', bt: 'support.function' },
  'define dump\n  if $argc\n  else\n  end\n  comm 2\n  end\nend\nbt': {
    dump: 'entity.name.function',
    if: 'keyword.control',
    $argc: 'variable.parameter',
    else: 'keyword.control',
    comm: 'keyword.control',
    bt: '!meta.block',
  },
  'doc dump\nif "it\nend\nbt': { 'if "it': 'string.unquoted.documentation', end: 'keyword.control', bt: '!string' },
  'py\nimport os\n"""open\n  end\nbt': {
    import: 'keyword.control.import.python',
    end: 'keyword.control.end',
    bt: '!meta.embedded',
  },
  'python print(None)\nbt': { None: 'constant.language.python', bt: '!meta.embedded' },
  'shell echo "$HOME\n!ls $PWD\n| bt | wc $A\nup': {
    HOME: 'variable.other.normal.shell',
    PWD: 'meta.embedded.line.shell',
    A: 'meta.embedded.line.shell',
    up: '!meta.embedded',
  },
};

const LOGS = {
  '   1.250 gdb < 7-break-insert --thread 1 "a b"': {
    '-break-insert': 'support.function',
    '--thread': 'variable.parameter',
    'a b': 'string',
  },
  '7^error,msg="a\\"b"\n*stopped\n~"x"': {
    '^error': 'invalid',
    msg: 'variable.other.key',
    '\\"': 'constant.character',
    '*stopped': 'keyword',
    '~': 'keyword',
  },
};

describe('The grammars', () => {
  let registry;
  before(async () => {
    await oniguruma.loadWASM(
      readFileSync(createRequire(import.meta.url).resolve('vscode-oniguruma/release/onig.wasm')),
    );
    registry = new textmate.Registry({
      onigLib: Promise.resolve(oniguruma),
      loadGrammar: async (scope) => GRAMMARS[scope] && JSON.parse(readFileSync(GRAMMARS[scope], 'utf8')),
    });
  });

  /** For each character, its scopes. */
  async function scopesOf(scopeName, text) {
    const grammar = await registry.loadGrammar(scopeName);
    let state = textmate.INITIAL;
    return text.split('\n').flatMap((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return Array.from(`${line}\n`, (_, index) => tokens.findLast(({ startIndex }) => startIndex <= index).scopes);
    });
  }

  for (const [scopeName, cases] of Object.entries({ 'source.gdb': SCRIPTS, 'source.gdb-mi': LOGS })) {
    for (const [text, pieces] of Object.entries(cases)) {
      it(`give the scopes of ${JSON.stringify(text)}`, async () => {
        const scopes = await scopesOf(scopeName, text);
        let end = 0;
        for (const [piece, expected] of Object.entries(pieces)) {
          const start = text.indexOf(piece, end);
          assert.ok(start >= 0, piece);
          end = start + piece.length;
          for (const found of scopes.slice(start, end)) {
            const has = found.some((scope) => scope.startsWith(expected.replace('!', '')));
            assert.equal(has, !expected.startsWith('!'), `${piece}: ${found.join(' ')}`);
          }
        }
      });
    }
  }
});
