import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Editor, sharedEditor } from './support/editor.js';

const [ERROR, WARNING, NOTICE] = [1, 2, 3];

/** A script, the text that is marked, the message, and the script once it is fixed. */
const FAULTS = [
  ['define a\n  echo a\nprint 1\n', 'define a', /has no "end"/, 'define a\n  echo a\nend\nprint 1\n'],
  ['define a\r\n  if 1\r\n    p 1\r\nend', 'define a', /no "end"/, 'define a\r\n  if 1\r\n    p 1\r\n  end\r\nend'],
  ['python\nprint(1)\n', 'python', /has no "end"/, 'python\nprint(1)\nend\n'],
  ['echo a\nend\necho b', 'end', /closes no block/, 'echo a\necho b'],
  ['while 1\nelse\nend', 'else', /has no "if"/],
  ['if 1\nelse\nelse\nend', 'else', /second/],
  ['if 1\nelse if 2\nend', 'else if 2', /no "else if"/],
  ['if 1\n else # no\nend', 'else # no', /stand alone/, 'if 1\n # no\n else\nend'],
  ['loop_break', 'loop_break', /belongs in a "while"/],
  ['brak main', 'brak', /Unknown command "brak". Did you mean "break"/, 'break main'],
  ['pritn 1', 'pritn', /"print"/, 'print 1'],
  ['p$sp', 'p$sp', /Unknown command/, 'p $sp'],
  ['i regsiters', 'regsiters', /Unknown command "info regsiters"/, 'i registers'],
  ['thread apply all -q backtarce', 'backtarce', /"backtrace"/, 'thread apply all -q backtrace'],
  ['define greet\nend\ngreat', 'great', /"greet"/, 'define greet\nend\ngreet'],
  ['disa 1\ndef x', 'def', /ambiguous: define, define-prefix/, 'disa 1\ndefine x'],
  ['set i = 3', 'i', /"set i" is ambiguous/, 'set var i = 3'],
  ['set pagnation off', 'pagnation', /Unknown setting "pagnation"/, 'set pagination off'],
  ['set print \\\n  prety on', 'prety', /Unknown setting "print prety"/, 'set print \\\n  pretty on'],
  ['set enviroment A=1', 'enviroment', /Unknown setting/, 'set environment A=1'],
  ['with langauge c -- p 1', 'langauge', /Unknown setting/, 'with language c -- p 1'],
  ['print "é😀', '"é😀', /no closing quote/, 'print "é😀"'],
  ['printf "%d %s\\n", f(1, 2)', '"%d %s\\n", f(1, 2)', /takes 2 arguments, but 1 is given/],
  ['dprintf main, "%%\\n", 1', '"%%\\n", 1', /takes 0 arguments/],
  ['printf "%n", 1', '%n', /no conversion/],
  ['printf "%d" 1', '1', /comma/, 'printf "%d", 1'],
  ['x/wx4 $sp', '/wx4', /count has to come first: x\/4wx/, 'x/4wx $sp'],
  ['x /4k $sp', '/4k', /"k" is neither/],
  ['p/4x a', '/4x', /takes no count/, 'p/x a'],
  ['alias show-it = output\nshow-it/gx a', '/gx', /takes no size/, 'alias show-it = output\nshow-it/x a'],
];

const SOUND = {
  'abbreviations and outdated names':
    'b main\ntb f\ni r\ni b\nbt\nset p pretty on\nset logging on\nlayout src\ndisas\nt 1',
  assignments:
    'set $a = 1\nset var b=2\nset count++\nset total += 1\nset {int}0x10 = 1\nset *q = 0\nset node->next = 0',
  'a byte-order mark and CRLF': '\ufeff# note\r\nif 1\r\n  echo a \\\r\n b\r\nelse\r\nend\r\n',
  'quotes that are text': 'echo "\nshell echo \\"\np \'"\'\np "a\\"b"\nset prompt "\n# "',
  formats:
    'x/20xg $sp\nx/-3i $pc\nx/x0x1000\np/x 1\ndisplay/4i $pc\nprintf "%V %V[-pretty] %-8lu%%\\n", a, b, c<1,2>::d',
  'commands of the user':
    'define outer\n  inner $arg0\n  x/$arg1x $arg0\n  $arg2\nend\ndefine inner\nend\ndocument inner\nif "\nend\noute 1',
  'aliases, prefixes and hooks':
    'alias -a ir = info registers\nir\ndefine-prefix my\ndefine my dump\nend\nmy du\ndefine hook-stop\nend\nhook-stop\ndefine target hookpost-remote\nend',
  breakpoints: 'break f\ncommands\n  silent\n  while 1\n    if 2\n      loop_break\n    end\n  end\n  cont\nend',
  Python: `python
class A(gdb.Command):
    def __init__(self):
        super(A, self).__init__('walk-heap', gdb.COMMAND_USER)
class B(gdb.Parameter):
    def __init__(self):
        gdb.Parameter.__init__(self, "heap-depth", gdb.COMMAND_DATA, gdb.PARAM_INTEGER)
if True:
    pass
else:
    pass
end
walk-heap
set heap-depth 3
show heap-depth`,
  'arguments that hold commas': 'define pair\n  printf "%d %d\\n", $arg0\nend',
  "another processor's settings": 'set arm force-mode thumb\nshow mips abi\nset riscv use-compressed-breakpoints no',
  'a Python command whose name is not a literal': `python
class A(gdb.Command):
    def __init__(self, name):
        super().__init__("dump-" + name, gdb.COMMAND_USER)
A("heap")
end
dump-heap`,
  'other files': 'source lib.gdb\nfrom-lib\nfrom-python\nfrom-home\nsource -s ~/lib.gdb',
};

const FILES = {
  'lib.gdb': Buffer.from(
    '\xef\xbb\xbfdefine from-lib\r\n# caf\xe9\r\nend\r\nsource lib.py\r\nsource lib.gdb\r\n',
    'latin1',
  ),
  'lib.py': 'class C(gdb.Command):\n    def __init__(self):\n        super().__init__("from-python", 0)\n',
  '.gdbinit': 'define from-home\nend\n',
  'parent.gdb': 'define from-parent\nend\nsource child.gdb\n',
};

describe('Diagnostics of a script', () => {
  const editor = sharedEditor({ files: FILES });
  const summary = async (text, name) =>
    (await editor.type(text, name).diagnostics()).map(({ code, severity }) => [code, severity]);

  for (const [script, marked, message, fixed] of FAULTS) {
    it(`find the fault in ${JSON.stringify(script)}`, async () => {
      const found = await editor.type(script).diagnostics();
      assert.deepEqual(
        found.map(({ range, severity }) => [editor.document.getText(range), severity]),
        [[marked, ERROR]],
      );
      assert.match(found[0].message, message);
      assert.equal(await editor.fixed(found), fixed);
    });
  }

  for (const [name, script] of Object.entries(SOUND)) {
    it(`raise no alarm at ${name}`, async () => assert.deepEqual(await editor.type(script).diagnostics(), []));
  }

  it('know what the script that sources this one has defined', async () => {
    assert.deepEqual(await summary('from-parent', 'child.gdb'), []);
  });

  it('only warn of what may be defined out of sight', async () => {
    const unknown = ['unknown-command', WARNING];
    assert.deepEqual(await summary('source gone.gdb\nbrak'), [['missing-source', WARNING], unknown]);
    for (const script of ['python import gef\nbrak', 'lx-symbols', 'later\ndefine later\nend']) {
      assert.deepEqual(await summary(script), [unknown]);
    }
  });

  it('read no pipe that is sourced', async () => {
    execFileSync('mkfifo', [join(editor.folder, 'pipe')]);
    assert.deepEqual(await summary('source pipe\nbrak'), [['unknown-command', WARNING]]);
  });

  it('are one notice for a file that is too long', async () => {
    assert.deepEqual(await summary('end\n'.repeat(1_250_001)), [['too-long', NOTICE]]);
  });
});

describe("The language server's GDB", () => {
  it('is started once, reads no init file, and gets no text of a script', async () => {
    const editor = new Editor();
    const [gdb, log, mark] = ['gdb', 'log', 'mark'].map((name) => join(editor.folder, name));
    const script = `shell touch ${mark}\npython open("${mark}", "w")\nhelp secret\nset secret ‸`;
    editor.write('.gdbinit', script);
    editor.write('gdb', `#!/bin/sh\necho started >>${log}\ntee -a ${log} | gdb "$@"\n`);
    execFileSync('chmod', ['+x', gdb]);
    await editor.start({ args: ['--gdb', gdb, '--stdio'] });
    for (const name of ['.gdbinit', 'b.gdb']) {
      assert.equal((await editor.type(script, name).diagnostics())[0].code, 'unknown-setting');
      await Promise.all([editor.ask('hover'), editor.ask('completion')]);
    }
    await editor.close();
    assert.deepEqual(readFileSync(log, 'utf8').match(/^started|secret|touch/gm), ['started']);
    assert.equal(existsSync(mark), false);
  });

  it('can be missing, and can then be named by a setting', async () => {
    const editor = await new Editor().start({ args: ['--gdb', '/nonexistent/gdb'] });
    const script = 'brak\ndefine mine\nend\nx/wx4 1\nprintf "%d"\nend\nmi‸ne';
    const codes = async () => (await editor.type(script).diagnostics()).map(({ code }) => code);
    assert.deepEqual(await codes(), ['bad-format', 'printf', 'stray-end']);
    assert.equal((await editor.ask('definition'))[0].range.start.line, 1);
    assert.match(editor.messages.join(), /^Names of commands are not checked.*\/nonexistent\/gdb" was not found[^"]*$/);

    editor.connection.sendNotification('workspace/didChangeConfiguration', {
      settings: { giantword: { gdbPath: 'gdb' } },
    });
    assert.equal((await codes())[0], 'unknown-command');
    await editor.close();
  });
});
