import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { sharedEditor } from './support/editor.js';

const LIBRARY = `define dump
  set $depth = 0
end
document dump
Dumps \`\`\` it all.
end
define hook-dump
end
`;

const ask = (command) => execFileSync('gdb', ['-nx', '-batch', '-ex', command], { encoding: 'utf8' }).trim();

describe('In a script', () => {
  const editor = sharedEditor({
    files: { 'lib.gdb': LIBRARY, 'other.gdb': 'source lib.gdb\ndump\n', 'apart.gdb': 'dump' },
  });

  describe('completion', () => {
    const offered = async (text) => (await editor.type(text).ask('completion')).map(({ label }) => label);
    const includes = async (text, ...labels) => {
      const all = await offered(text);
      assert.deepEqual(
        labels.filter((label) => !all.includes(label)),
        [],
        text,
      );
    };

    it("offers GDB's own subcommands and values", async () => {
      for (const prefix of ['set print ', 'set language ', 'set pagination ', 'catch ']) {
        const expected = ask(`complete ${prefix}`).replaceAll(prefix, '').split('\n');
        assert.deepEqual((await offered(`${prefix}‸`)).sort(), expected.sort());
      }
      assert.deepEqual(await offered('set logging file ‸'), []);
    });

    it("offers commands, keywords, and the user's own names", async () => {
      await includes('source lib.gdb\nif 1\n  ‸\nend', 'backtrace', 'bt', 'dump', 'else', 'end');
      await includes('thread apply all b‸', 'backtrace');
      await includes('with pr‸', 'print');
      await includes('source lib.gdb\nset $mine = 1\np 1 + $‸', '$depth', '$mine', '$_siginfo', '$_streq');
      await includes('x/4‸', 'x', 'g', 'i');
      assert.deepEqual(await offered('x/4x‸'), ['b', 'h', 'w', 'g']);
    });

    it('replaces the whole of a word with hyphens, and keeps out of text', async () => {
      const items = await editor.type('set follow-f‸ child').ask('completion');
      const { textEdit } = items.find(({ label }) => label === 'follow-fork-mode');
      assert.equal(editor.edited([textEdit]), 'set follow-fork-mode child');
      for (const text of ['# b‸', 'python\nb‸\nend', 'p "$‸', 'shell echo $‸'])
        assert.deepEqual(await offered(text), []);
    });
  });

  it('signature help follows the innermost function', async () => {
    const shown = async (text) => {
      const { signatures, activeParameter } = await editor.type(text).ask('signatureHelp');
      return [signatures[0].label, signatures[0].label.slice(...signatures[0].parameters[activeParameter].label)];
    };
    assert.deepEqual(await shown('if $_memeq(f(1, 2), ",", ‸'), ['$_memeq(a, b, length)', 'length']);
    assert.deepEqual(await shown('p $_streq(a, $_as_string((int) ‸'), ['$_as_string(value)', 'value']);
    assert.equal(await editor.type('p $_strlen(a) + ‸').ask('signatureHelp'), null);
  });

  it('hover explains commands, variables and formats', async () => {
    const shown = async (text) => (await editor.type(text).ask('hover')).contents.value;
    assert.ok((await shown('t‸b main')).includes(ask('help tbreak')));
    assert.ok((await shown('set print ele‸ 3')).includes(ask('help set print elements')));
    assert.equal(await shown('source lib.gdb\ndu‸mp'), '````text\ndump\n\nDumps ``` it all.\n````');
    assert.match(await shown('source lib.gdb\np $de‸pth'), /set \$depth = 0/);
    assert.match(await shown('p $_exit‸code'), /exit code/);
    assert.equal(await shown('x/2‸0xg $sp'), '`x/20xg`: 20 giant words of 8 bytes, in hex');
    assert.equal(await shown('x/-3i‸ $pc'), '`x/-3i`: 3 machine instructions, backwards from the address');
    assert.equal(await shown('p/t‸ 5'), '`print/t`: the value, in binary');
  });

  describe('navigation', () => {
    const places = (locations) => locations.map(({ uri, range }) => `${basename(uri)}:${range.start.line + 1}`).sort();
    const renamed = async (text, newName) => {
      const { changes } = await editor.type(text).ask('rename', { newName });
      const library = TextDocument.create('', 'gdb', 0, LIBRARY);
      return [
        editor.edited(changes[editor.document.uri]),
        TextDocument.applyEdits(library, changes[editor.uriOf('lib.gdb')]),
      ];
    };

    it('finds definitions and references across sourced files', async () => {
      assert.deepEqual(places(await editor.type('source lib.gdb\ndu‸mp').ask('definition')), ['lib.gdb:1']);
      assert.deepEqual(places(await editor.type('source lib.gdb\np ‸$depth').ask('definition')), ['lib.gdb:2']);
      assert.deepEqual(places(await editor.type('source li‸b.gdb\ndump').ask('definition')), ['lib.gdb:1']);
      const context = { includeDeclaration: false };
      const expected = ['lib.gdb:4', 'lib.gdb:7', 'main.gdb:2', 'other.gdb:2'];
      assert.deepEqual(places(await editor.type('source lib.gdb\ndu‸mp').ask('references', { context })), expected);
    });

    it('renames a command with its help, hooks and aliases', async () => {
      assert.deepEqual(await renamed('source lib.gdb\ndu‸mp\nalias dd = dump\ndd\necho dump', 'spill'), [
        'source lib.gdb\nspill\nalias dd = spill\ndd\necho dump',
        LIBRARY.replaceAll('dump', 'spill'),
      ]);
    });

    it('renames a variable wherever GDB would read it', async () => {
      const script = (name) =>
        `source lib.gdb\np ${name} + $depth2\neval "p ${name}"\nwith width 0 -- p ${name}\npy gdb.parse_and_eval("${name}")\nprintf "$depth"\n!echo $depth`;
      const expected = [script('$level'), LIBRARY.replace('$depth', '$level')];
      assert.deepEqual(await renamed(script('$depth').replace('$d', '$d‸'), '$level'), expected);
    });

    it("refuses a name that is GDB's, taken or no name", async () => {
      await assert.rejects(editor.type('bre‸ak').ask('prepareRename'), /Only commands and variables/);
      await assert.rejects(editor.type('set $p‸c = 1').ask('prepareRename'), /Only commands and variables/);
      await assert.rejects(renamed('source lib.gdb\ndu‸mp', 'print'), /taken/);
      await assert.rejects(renamed('source lib.gdb\np $de‸pth', 'a b'), /cannot be the name/);
    });
  });

  const MESSY =
    '# a\n# b\ndefine f\nif $n\n      p \\\n     1 \n else\npython\nif x:\n\ty()\nend\nend\n  set $m = 1\n end\ndocument f\n  Prose.\nend\n';

  it('the outline and the folds follow the blocks', async () => {
    const symbols = await editor.type(MESSY).ask('documentSymbol');
    const summary = symbols.map(({ name, range, children }) => [
      name,
      range.end.line,
      children.map((each) => each.name),
    ]);
    assert.deepEqual(summary, [['f', 13, ['$m']]]);
    const folds = (await editor.ask('foldingRange')).map(({ startLine, endLine }) => `${startLine}-${endLine}`);
    assert.deepEqual(folds, ['2-12', '3-5', '6-10', '7-9', '14-15', '0-1']);
  });

  it('formatting indents blocks, and leaves Python, prose and continued lines alone', async () => {
    const options = { tabSize: 2, insertSpaces: true };
    const tidy =
      '# a\n# b\ndefine f\n  if $n\n    p \\\n     1 \n  else\n    python\nif x:\n\ty()\n    end\n  end\n  set $m = 1\nend\ndocument f\n  Prose.\nend\n';
    assert.equal(editor.edited(await editor.type(MESSY).ask('formatting', { options })), tidy);
    assert.deepEqual(await editor.type(tidy).ask('formatting', { options }), []);
  });
});
