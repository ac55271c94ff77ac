import { memoized, type Analysis } from '../analysis.ts';
import { LONGEST_SCRIPT } from '../script.ts';
import { ARGUMENT } from '../syntax/tokens.ts';
import { checkBlocks, startsWithKeyword } from './blocks.ts';
import { checkCommand } from './commands.ts';
import { checkFormat } from './format.ts';
import { checkPrintf } from './printf.ts';
import type { Problem } from './problem.ts';
import { checkStrings } from './strings.ts';

const MOST_PROBLEMS = 500;

export const findProblems = memoized((analysis): Problem[] => {
  if (analysis.script.isTooLong) {
    const message = `This file has more than ${LONGEST_SCRIPT.toLocaleString('en')} characters, so it is not checked.`;
    return [{ start: 0, end: 0, code: 'too-long', severity: 'notice', message }];
  }
  const problems: Problem[] = [];
  for (const check of [checkBlocks(analysis.script), checkSources(analysis), checkCalls(analysis)]) {
    for (const problem of check) if (problems.push(problem) >= MOST_PROBLEMS) return problems;
  }
  return problems.sort((a, b) => a.start - b.start);
});

function* checkSources({ script, sources }: Analysis): Generator<Problem> {
  for (const include of script.includes) {
    const { start, end, name } = include;
    if (sources.targetOf(include) || ARGUMENT.test(name)) continue;
    const advice = /^["']/.test(name) ? ' GDB takes the quotes for part of the name.' : '';
    // Only a warning: the file may exist at run time, or in GDB's working directory.
    yield { start, end, code: 'missing-source', severity: 'warning', message: `Cannot find ${name}.${advice}` };
  }
}

function* checkCalls(analysis: Analysis): Generator<Problem> {
  for (const [statement, calls] of analysis.calls) {
    const { line } = statement;
    for (const call of startsWithKeyword(statement) ? [] : calls) {
      // `silent` is not a command, but GDB accepts it first in a breakpoint's command list.
      if (call.failed?.text === 'silent' && statement.block?.kind === 'commands') continue;
      const isRun = !call.isMention && !call.failed;
      const problem =
        checkCommand(analysis, line, call) ??
        (isRun ? (checkStrings(line, call) ?? checkFormat(line, call) ?? checkPrintf(line, call)) : undefined);
      if (problem) yield problem;
    }
  }
}
