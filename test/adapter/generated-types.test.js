import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freshAdapters } from '../support/adapter.js';
import { generateProgram } from '../support/generated-types.js';
import { scratchFolder } from '../support/programs.js';

const { PROPERTY_SEED: seed = 8, GENERATED_VARIABLES: variableCount = 16 } = process.env;

const MACHINES = {
  'x86-64': { prefix: '', emulator: [], hasInt128: true, start: (program) => ['launch', { program }] },
  'big-endian PowerPC': {
    prefix: 'powerpc-linux-gnu-',
    emulator: ['qemu-ppc'],
    hasInt128: false,
    start(program) {
      const target = join(scratchFolder(), 'socket');
      return ['attach', { program, target, server: ['qemu-ppc', '-g', target, program], gdbPath: 'gdb-multiarch' }];
    },
  },
};

function assertValue(text, { kind, name, enumerators }, printed, message) {
  if (kind === 'float') {
    const parse = (number) => Number(number.replace('inf', 'Infinity'));
    // A float is shown in the fewest digits that give it back, and the program prints a double.
    const isSame = [parse(text), Math.fround(parse(text))].some((each) => Object.is(each, parse(printed)));
    assert.ok(isSame && /nan/i.test(text) === /nan/.test(printed), `${message}: ${name} ${text} is not ${printed}`);
  } else if (kind === 'bool') assert.equal(text, String(printed === '1'), message);
  else if (kind === 'enum') assert.equal(text, enumerators.get(printed) ?? printed, message);
  else assert.equal(text.replace(/ '.+'$/, ''), printed, message);
}

/** Compares a row, and all the rows under it, with the lines that the program printed. */
async function assertRow(adapter, row, part, lines) {
  const { expression, type, isBitField, parts } = part;
  if (expression) {
    const [address, size, value] = lines[part.line].split(' ');
    if (value) {
      assertValue(row.value, type, value, expression);
      assertValue(await adapter.valueOf(row.evaluateName), type, value, `a watch on ${row.evaluateName}`);
    }
    if (!isBitField) {
      const { memoryReference, length, exact } = await adapter.extent(row.evaluateName);
      assert.deepEqual(
        { expression, row: Number(row.memoryReference), extent: Number(memoryReference), length, exact },
        { expression, row: Number(address), extent: Number(address), length: Number(size), exact: true },
      );
    }
  }
  const rows = (row.variablesReference ? await adapter.children(row) : []).filter(({ name }) => !/^_vptr/.test(name));
  const names = (list) => list.map(({ name }) => name);
  assert.deepEqual(names(rows), names(parts), `${expression} has the rows ${names(rows)}, not ${names(parts)}`);
  await Promise.all(parts.map((each, index) => assertRow(adapter, rows[index], each, lines)));
}

for (const [machine, { prefix, emulator, hasInt128, start }] of Object.entries(MACHINES)) {
  for (const [language, compiler, extension] of [
    ['C', 'gcc', 'c'],
    ['C++', 'g++', 'cpp'],
  ]) {
    describe(`generated ${language} types on ${machine}, from seed ${seed}`, () => {
      const newAdapter = freshAdapters();
      let program, variables, lines;

      before(() => {
        const generated = generateProgram({ seed, isCpp: language === 'C++', hasInt128, variableCount });
        program = join(scratchFolder(), 'generated');
        writeFileSync(`${program}.${extension}`, generated.source);
        // Linked statically, its variables have the same addresses in every run.
        const flags = ['-g', '-w', '-Wno-packed-bitfield-compat', '-Wno-psabi', '-static'];
        execFileSync(prefix + compiler, [...flags, `${program}.${extension}`, '-o', program]);
        const [command, ...args] = [...emulator, program];
        lines = execFileSync(command, args, { encoding: 'utf8' }).split('\n');
        variables = generated.variables;
      });

      for (const [mode, GIANTWORD_NO_AGENT] of [
        ['with the agent', undefined],
        ['with no agent', '1'],
      ]) {
        it(`shows every value, address and size that the program prints, ${mode}`, async () => {
          const adapter = newAdapter({ env: { ...process.env, GIANTWORD_NO_AGENT } });
          await adapter.initialize();
          await adapter.request(...start(program));
          await adapter.request('setFunctionBreakpoints', { breakpoints: [{ name: 'ready' }] });
          await adapter.request('configurationDone');
          await adapter.stopped();
          const { named } = await adapter.scope('Globals');
          for (const variable of variables) await assertRow(adapter, named[variable.name], variable, lines);
        });
      }
    });
  }
}
