import type { Script } from '../script.ts';
import type { Block, Statement } from '../syntax/blocks.ts';
import type { Fix, Problem } from './problem.ts';

/** GDB accepts these keywords only alone on a line. */
const KEYWORD = /^(end|else|loop_break|loop_continue)(?![\w.-])[ \t]*/;

export function* checkBlocks(script: Script): Generator<Problem> {
  const unclosed = script.blocks.filter(({ end }) => !end);
  for (const block of unclosed) {
    const fixes = block === unclosed.at(-1) ? [addEnd(script, block)] : [];
    yield { ...block.head.content, code: 'missing-end', message: `This "${block.kind}" has no "end".`, fixes };
  }
  for (const statement of script.statements) {
    const problem = statement.role === 'stray' ? strayKeyword(script, statement) : misusedKeyword(script, statement);
    if (problem) yield problem;
  }
}

/** Such statements are checked by `checkBlocks` only. */
export function startsWithKeyword({ line }: Statement): boolean {
  return KEYWORD.test(line.text.trimStart());
}

function strayKeyword(script: Script, { line, block }: Statement): Problem {
  const word = line.text.trim();
  const next = script.text.indexOf('\n', line.end) + 1 || script.text.length;
  const fixes = word === 'end' ? [{ start: line.start, end: next, text: '', title: 'Remove this "end"' }] : [];
  const fault = word === 'end' ? 'closes no block' : block?.kind === 'if' ? 'is the second of its "if"' : 'has no "if"';
  return { ...line.content, code: `stray-${word}`, message: `This "${word}" ${fault}.`, fixes };
}

function misusedKeyword(script: Script, { role, line, block }: Statement): Problem | undefined {
  const content = role === 'command' ? line.text.trim() : '';
  const [head, word = ''] = KEYWORD.exec(content) ?? [];
  if (head === undefined) return undefined;
  const rest = content.slice(head.length);
  const problem = { ...line.content, code: 'misplaced-keyword' };
  if (!rest && block?.isInLoop) return undefined;
  // GDB does not reject it inside another block.
  if (!rest) return { ...problem, severity: block && 'warning', message: `"${word}" belongs in a "while".` };
  if (word === 'else' && /^if\b/.test(rest)) {
    return { ...problem, message: 'GDB has no "else if". Put the "if" on its own line, with an "end" of its own.' };
  }
  const text = `${rest}${lineBreakOf(script)}${line.text.slice(0, line.indent)}${word}`;
  const fixes = rest.startsWith('#') ? [{ ...line.content, text, title: 'Move the comment above' }] : [];
  return { ...problem, message: `"${word}" has to stand alone on its line.`, fixes };
}

/** Uses indentation to find which block lacks its `end`, and where that belongs. The default is the end of the file. */
function addEnd(script: Script, unclosed: Block): Fix {
  const tookOuterEnd = ({ head, end }: Block): boolean =>
    head.start > unclosed.head.start && !!end && end.indent < head.indent;
  const { head } = script.blocks.find(tookOuterEnd) ?? unclosed;
  const body = script.statements.filter(({ line }) => line.start > head.start && line.text.trim() !== '');
  const isInside = ({ line, role }: Statement): boolean => line.indent > head.indent || role === 'else';
  const outside = body[0] && isInside(body[0]) ? body.findIndex((each) => !isInside(each)) : -1;
  const { end } = (outside < 0 ? body.at(-1) : body[outside - 1])?.line ?? head;
  return { start: end, end, text: `${lineBreakOf(script)}${head.text.slice(0, head.indent)}end`, title: 'Add "end"' };
}

function lineBreakOf({ text }: Script): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}
