import { nearest } from '../../format/nearest.ts';
import type { Analysis } from '../analysis.ts';
import { callsIn, wordAt, type Call, type Word } from '../commands/calls.ts';
import { joinName } from '../commands/table.ts';
import type { Line } from '../syntax/lines.ts';
import { ARGUMENT } from '../syntax/tokens.ts';
import { replacement, type Problem } from './problem.ts';

/** Matches text that looks like an assignment or a call. */
const ASSIGNMENT_OR_CALL = /^[\w.$<>+-]*\s*(?![\s\w"'$/~]).*?[=(]|\+\+|--$|^--/;
const MOST_SPELLING_CANDIDATES = 2000;
/** Commands that exist only if GDB was built for their architecture. A script may be meant for another build. */
const ARCHITECTURE_SPECIFIC = new RegExp(
  '^((set|show|info|maintenance \\w+) (debug )?)' +
    '(aarch64|arc|arm|arm32|apcs32|avr|bpf|cris|csky|frv|loongarch|m32r|microblaze|mips|mipsfpu|nios2|or1k|powerpc|riscv|s390|sh|sparc|tic6x|xtensa|' +
    'heuristic-fence-post|remote-mips64-transfers-32bit-regs|disassembly-flavor|struct-convention|mpx|io_registers)([ -]|$)',
);

export function checkCommand(analysis: Analysis, line: Line, call: Call): Problem | undefined {
  const word = call.failed ?? unknownSetting(line, call);
  if (!word || !analysis.table.isComplete || ARGUMENT.test(word.text)) return undefined;
  if (ARCHITECTURE_SPECIFIC.test(joinName(call.prefix, word.text))) return undefined;
  // The argument of `help` may be a topic rather than a command.
  if (call.isMention && /^\s*h/.test(line.text)) return undefined;
  return call.failed?.candidates.length
    ? ambiguousCommand(analysis, line, call)
    : unknownCommand(analysis, line, call, word);
}

/** `set` treats anything that is not a setting as an expression. Returns the first word if it looks like neither. */
function unknownSetting({ text }: Line, { command, from, to }: Call): Word | undefined {
  const word = command?.name === 'set' && /[A-Za-z]/.test(text.charAt(from)) ? wordAt(text, from) : undefined;
  const rest = word && text.slice(from, Math.min(to, from + 1000)).trim();
  return rest && !ASSIGNMENT_OR_CALL.test(rest) && !ARGUMENT.test(rest) ? { text: word, index: from } : undefined;
}

function ambiguousCommand({ definitions }: Analysis, line: Line, { failed, prefix }: Call): Problem {
  const { text = '', index = 0, candidates = [] } = failed ?? {};
  const span = line.spanOf({ index, text });
  const words = candidates.map(({ word }) => word);
  const isAssignment = prefix === 'set' && /^\s*[-+*/|&]?=/.test(line.text.slice(index + text.length));
  return {
    ...span,
    code: 'ambiguous-command',
    message: `"${joinName(prefix, text)}" is ambiguous: ${words.slice(0, 8).join(', ')}${words.length > 8 ? ', …' : '.'}`,
    severity: definitions.hasUnseen ? 'warning' : undefined,
    fixes: (isAssignment ? [`var ${text}`] : words.slice(0, 5)).map((word) => replacement(span, word)),
  };
}

function unknownCommand(
  { table, definitions }: Analysis,
  line: Line,
  { prefix, failed }: Call,
  word: Word,
): Problem | undefined {
  const span = line.spanOf(word);
  const isSetting = /^(set|show)\b/.test(prefix);
  const problem = { ...span, code: isSetting ? 'unknown-setting' : 'unknown-command' };
  const name = joinName(prefix, word.text);
  if (failed && !callsIn(line.text, table).some((call) => call.failed)) {
    return { ...problem, severity: 'warning', message: `"${name}" is only defined further down.` };
  }
  if (definitions.hasUnnamed) return undefined;
  const choices = table.startingWith(prefix, '', MOST_SPELLING_CANDIDATES).filter(({ isMinor }) => !isMinor);
  const match =
    nearest(
      word.text,
      choices.map((entry) => entry.word),
    ) ?? spacedOut(word.text);
  const advice = match ? ` Did you mean "${match}"?` : '';
  return {
    ...problem,
    message: `Unknown ${isSetting ? 'setting' : 'command'} "${isSetting ? name.replace(/^\w+ /, '') : name}".${advice}`,
    // With no close match, it is more likely defined by another script than misspelt.
    severity: match && !definitions.hasUnseen ? undefined : 'warning',
    fixes: match ? [replacement(span, match)] : [],
  };
}

/** To GDB, `p$rax` is one word. */
function spacedOut(word: string): string | undefined {
  return /^[a-z]+\$/.test(word) ? word.replace('$', ' $') : undefined;
}
