import { basename } from 'node:path';
import type { Frame } from '../../debugger/frame.ts';
import { listFrames } from '../../debugger/stack.ts';
import { languageOf } from '../languages/language-of.ts';
import { listLocals } from '../locals.ts';
import { callPython, hasPython } from '../printers/python.ts';
import { describeExpression } from './describe.ts';
import type { Row, Style } from './row.ts';

/** The statics and globals that a frame's source file defines. */
export async function globalRows(frame: Frame, style: Style): Promise<Row[]> {
  const path = (await listFrames(frame.gdb, frame.thread ?? 0, frame.level, 1))[0]?.source?.path;
  if (!path) return [];
  const [names, locals, language] = await Promise.all([
    variablesOfFile(frame, path),
    listLocals(frame),
    languageOf(frame),
  ]);
  const expressionOf = (name: string): string => {
    const quoted = language.name === 'c' && /[(<[]/.test(name) ? `'${name}'` : name;
    return locals.some((local) => local.name === name) ? `'${basename(path)}'::${quoted}` : quoted;
  };
  const own = [...new Set(names)].filter((name) => !language.isArtificial(name) && !name.includes('{vtable'));
  return Promise.all(own.map((name) => describeExpression(name, frame, expressionOf(name), style)));
}

async function variablesOfFile(frame: Frame, path: string): Promise<string[]> {
  if (await hasPython(frame)) return callPython(frame, 'file_variables', []);
  // Slow in a big program: GDB reads the symbols of every file to list those of one.
  const { debug: files = [] } = (await frame.send('-symbol-info-variables')).symbols;
  const symbols = files.find(({ fullname }) => fullname === path)?.symbols ?? [];
  return symbols.sort((a, b) => Number(a.line) - Number(b.line)).map(({ name }) => name);
}
