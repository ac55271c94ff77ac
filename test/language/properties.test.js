import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Analysis } from '../../src/language/analysis.ts';
import { askGdbForCommands } from '../../src/language/built-in-commands.ts';
import { findProblems } from '../../src/language/features/diagnostics.ts';
import { Script, Sources } from '../../src/language/script.ts';
import { scratchFolder } from '../support/programs.js';
import { sharedEditor } from './support/editor.js';

const SEEDED = { seed: 8, numRuns: 400 };

describe('The checker and GDB', () => {
  let commands;
  before(async () => (commands = await askGdbForCommands('gdb')));

  function problemsOf(text) {
    const script = new Script(TextDocument.create('untitled:a', 'gdb', 1, text), true);
    return findProblems(Analysis.of(script, new Sources([]), commands));
  }

  /** Runs commands in one GDB, and gives all that each printed. */
  function answersTo(lines) {
    const args = lines.flatMap((line) => ['-ex', line, '-ex', 'echo \\f']);
    const { stdout } = spawnSync('sh', ['-c', 'exec gdb -nx -batch "$@" 2>&1', 'sh', ...args], {
      maxBuffer: 2 ** 28,
      timeout: 30_000,
    });
    return stdout.toString().split('\f');
  }

  it('agree on which generated scripts are sound', () => {
    const pick = fc.constantFrom;
    const sound = fc.oneof(
      pick('', '# end', '# a \\\nend', 'echo "a', 'p 1', 'outp/x 2', "p '\"'", 'p "a\\""', 'p 1 + \\\n2', 'set $v = 1'),
      pick(
        'set confirm off',
        'set p pretty on',
        'sho hei',
        'with lang c -- p/t 3',
        'printf "%d%% %c", (1, 2), 44',
        'mine',
      ),
    );
    const faulty = fc.oneof(
      pick('end', 'else', 'end # a', 'if 1', 'ecoh a', 'def', 'info nonsense', 'set pagnation off', 'set i = 1'),
      pick(
        'p "a',
        'p/2x 1',
        'p/g 1',
        'p/k 1',
        'p/i 1',
        'printf "%d"',
        'printf "", 1',
        'printf "%y", 1',
        'printf 1',
        'p$v',
      ),
    );
    // Every line runs, so that GDB meets every fault.
    const { body } = fc.letrec((tie) => ({
      body: fc
        .array(
          fc.tuple(pick('', '  ', '\t'), tie('statement')).map((parts) => parts.join('')),
          { maxLength: 4 },
        )
        .map((lines) => lines.join('\n')),
      statement: fc.oneof(
        { maxDepth: 3 },
        { arbitrary: sound, weight: 12 },
        { arbitrary: faulty.filter((line) => line !== 'else'), weight: 2 },
        { weight: 2, arbitrary: tie('body').map((inside) => `if 1\n${inside}\nend`) },
        tie('body').map((inside) => `if 0\nelse\n${inside}\n end `),
        tie('body').map((inside) => `set $n = 0\nwhile !$n++\n${inside}\nend`),
        pick(
          'py\nif 1:\n  pass\nelse:\n  pass\nend',

          'while 0\nelse\nend',
          'while 1\nif 1\nloop_break\nend\nend',
        ),
      ),
    }));
    const whole = fc
      .tuple(body, pick('\n', '\r\n'))
      .map(([text, eol]) => `define mine\nend\ndocu mine\nif "\nelse\nend\n${text}\necho @ran\n`.replaceAll('\n', eol));
    const scripts = fc.sample(whole, { ...SEEDED, numRuns: 1500 });
    const folder = scratchFolder();
    scripts.forEach((text, index) => writeFileSync(join(folder, `${index}.gdb`), text));
    // A block that is never closed runs when the file ends, so a last line of its own shows whether all were.
    scripts.forEach((text, index) => writeFileSync(join(folder, `${index}-closed.gdb`), `${text}end\n`));
    const answers = answersTo(
      scripts.flatMap((_, index) => [`source ${folder}/${index}.gdb`, `source ${folder}/${index}-closed.gdb`]),
    );

    const verdicts = scripts.map((text, index) => {
      const [plain, closed] = answers.slice(2 * index);
      const isAccepted = plain.endsWith('@ran') && /@ran.*:\n.*top level/s.test(closed) && !/Error/.test(plain);
      const problems = problemsOf(text).map(({ message }) => message);
      assert.equal(problems.length === 0, isAccepted, `${text}\nGDB: ${plain}\nWe: ${problems}`);
      return isAccepted;
    });
    assert.ok(verdicts.filter(Boolean).length > 300 && verdicts.filter((each) => !each).length > 300);
  });

  it('agree on what each abbreviation means', () => {
    const names = ['', 'info', 'set', 'set print', 'show', 'tui'].flatMap((prefix) =>
      commands
        .startingWith(prefix, '')
        .flatMap(({ word }) => [1, 2, 3, 5, 8].map((n) => `${prefix} ${word.slice(0, n)}`.trim())),
    );
    const lines = [...new Set(names)].filter((name) => /^\w/.test(name));
    // `alias` looks a command up as running it would, and runs nothing.
    const answers = answersTo(lines.map((line, index) => `alias z${index}z = ${line}`));
    const differing = lines.filter(
      (line, index) => /Ambiguous|Invalid/.test(answers[index]) !== problemsOf(`alias zz = ${line}`).length > 0,
    );
    assert.deepEqual(differing, []);
  });
});

describe('The language server', () => {
  const editor = sharedEditor();
  const REQUESTS = {
    completion: {},
    hover: {},
    signatureHelp: {},
    definition: {},
    references: { context: { includeDeclaration: true } },
    rename: { newName: 'renamed' },
    documentSymbol: {},
    foldingRange: {},
    formatting: { options: { tabSize: 2, insertSpaces: true } },
    codeAction: {
      range: { start: { line: 0, character: 0 }, end: { line: 99, character: 0 } },
      context: { diagnostics: [] },
    },
  };
  const answerAll = () =>
    Promise.all(
      Object.entries(REQUESTS).map(([method, params]) =>
        editor.ask(method, params).catch((error) => assert.match(error.message, /^Only commands and variables/)),
      ),
    );

  it('answers every request for any text', async () => {
    const words =
      'define define-prefix document alias if else end while python source set with pipe x printf eval help constructor __proto__';
    const piece = fc.oneof(
      fc.constantFrom(
        ...words.split(' ').map((word) => `\n${word} `),
        'a',
        'hook-a',
        '$a',
        '$_streq(',
        ' = ',
        ' -- ',
        '\0',
      ),
      fc.constantFrom(...'\n\r\\"\'$/%#|!(),= 4\ufeff'),
      fc.string({ unit: 'binary', maxLength: 3 }),
    );
    const text = fc.array(piece, { maxLength: 20, size: 'max' }).map((pieces) => pieces.join(''));
    await fc.assert(
      fc.asyncProperty(text, text, async (before, after) => {
        editor.type(`${before}‸${after}`);
        await answerAll();
      }),
      { ...SEEDED, numRuns: 200 },
    );
  });

  it('answers for deep blocks and very long lines', async () => {
    const long = ['if 1\n', 'a', ' ', '"', "'", '(', '$a ', '\\\n', '%', 'taas '].map((piece) => piece.repeat(20_000));
    for (const text of [...long.map((each) => `${each}‸`), ...long.map((each) => `printf "${each}", ${each}‸`)]) {
      editor.type(text);
      await answerAll();
    }
    assert.equal((await editor.type('end').diagnostics()).length, 1);
  });
});
