// Checks a script's blocks, commands, strings and formats, and offers quick fixes.
import { CodeActionKind, DiagnosticSeverity, type CodeAction, type Diagnostic } from 'vscode-languageserver';
import { nearest } from '../../format/nearest.ts';
import { countOf } from '../../format/numbers.ts';
import { memoized, type Analysis } from '../analysis.ts';
import { callsIn, joinName, wordAt, type Call, type Word } from '../commands.ts';
import { FORMAT_LETTERS, formatAt, TAKES_FORMAT, takesUnits, UNITS } from '../format-letters.ts';
import { LONGEST_SCRIPT, type Script } from '../script.ts';
import {
  ARGUMENT,
  matchAt,
  skipBlanks,
  tokensOf,
  type Block,
  type Line,
  type Statement,
  type TextSpan,
  type Token,
} from '../syntax.ts';

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  notice: DiagnosticSeverity.Information,
};

const MOST_PROBLEMS = 500;

/** GDB accepts these keywords only alone on a line. */
const KEYWORD = /^(end|else|loop_break|loop_continue)(?![\w.-])[ \t]*/;

/** Matches text that looks like an assignment or a call. */
const ASSIGNMENT_OR_CALL = /^[\w.$<>+-]*\s*(?![\s\w"'$/~]).*?[=(]|\+\+|--$|^--/;
const MOST_SPELLING_CANDIDATES = 2000;
/** Commands that exist only if GDB was built for their architecture. A script may be meant for another build. */
const ARCHITECTURE_SPECIFIC = new RegExp(
  '^((set|show|info|maintenance \\w+) (debug )?)' +
    '(aarch64|arc|arm|arm32|apcs32|avr|bpf|cris|csky|frv|loongarch|m32r|microblaze|mips|mipsfpu|nios2|or1k|powerpc|riscv|s390|sh|sparc|tic6x|xtensa|' +
    'heuristic-fence-post|remote-mips64-transfers-32bit-regs|disassembly-flavor|struct-convention|mpx|io_registers)([ -]|$)',
);

/** In other commands, such as `echo`, a quote may be an ordinary character. */
const TAKES_EXPRESSIONS = new Set([
  ...['print', 'output', 'call', 'display', 'x', 'printf', 'eval', 'dprintf', 'set', 'set variable', 'if', 'while'],
  ...['init-if-undefined', 'condition', 'break', 'tbreak', 'watch', 'return', 'ptype', 'whatis', 'find'],
]);

/** A count after the letters, which GDB parses as part of the address. A leading 0 is a real address: `x/x0x1000`. */
const LATE_COUNT = /(?!0)\d+[a-z]*(?!\S)/y;

const CONVERSION = /%%|%[-+ #0]*\d*(?:\.\d*)?(?:ll|DD|[hlLHDzt])?(V\[[^\]]*\]|.?)/gs;
const KNOWN_CONVERSION = /^[diuxXocspeEfgGaAV]/;
/** A comma in template arguments does not separate printf arguments. */
const TEMPLATE_COMMA = /\w<[^<>]*,/;

interface Fix extends TextSpan {
  title: string;
  /** The replacement text. */
  text: string;
}

interface Problem extends TextSpan {
  code: string;
  message: string;
  /** Defaults to an error. */
  severity?: 'warning' | 'notice';
  fixes?: Fix[];
}

function replacement(span: TextSpan, text: string): Fix {
  return { ...span, text, title: `Change to "${text}"` };
}

export function diagnostics(analysis: Analysis): Diagnostic[] {
  return findProblems(analysis).map((problem) => toDiagnostic(analysis.script, problem));
}

export function quickFixes(analysis: Analysis, { start, end }: TextSpan): CodeAction[] {
  const { script } = analysis;
  return findProblems(analysis)
    .filter((problem) => problem.start <= end && start <= problem.end)
    .flatMap(({ fixes = [], ...problem }) =>
      fixes.map((fix) => ({
        title: fix.title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [toDiagnostic(script, problem)],
        isPreferred: fixes.length === 1,
        edit: { changes: { [script.uri]: [{ range: script.range(fix), newText: fix.text }] } },
      })),
    );
}

function toDiagnostic(script: Script, problem: Problem): Diagnostic {
  const { code, message, severity = 'error' } = problem;
  return { range: script.range(problem), code, message, severity: SEVERITIES[severity], source: 'gdb' };
}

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

function* checkBlocks(script: Script): Generator<Problem> {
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
function startsWithKeyword({ line }: Statement): boolean {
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

function checkCommand(analysis: Analysis, line: Line, call: Call): Problem | undefined {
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

function checkStrings(line: Line, { command, from, to }: Call): Problem | undefined {
  if (!TAKES_EXPRESSIONS.has(command?.name ?? '') || !line.text.includes('"')) return undefined;
  const last = [...tokensOf(line.text, from, to)].at(-1);
  if (last?.kind !== 'unclosed') return undefined;
  const text = last.text.trimEnd();
  const span = line.span(last.index, last.index + text.length);
  // If the string has a comma, the missing quote may belong before it.
  const isPlain = !/,|\\$/.test(text) && !ARGUMENT.test(text);
  return {
    ...span,
    code: 'unclosed-string',
    message: 'This string has no closing quote.',
    fixes: isPlain ? [{ start: span.end, end: span.end, text: '"', title: 'Close the string' }] : [],
  };
}

function checkFormat(line: Line, { command, from }: Call): Problem | undefined {
  const name = command?.name ?? '';
  const format = TAKES_FORMAT.has(name) ? formatAt(line.text, from) : undefined;
  if (!format) return undefined;
  const { count, letters } = format;
  const late = name === 'x' && letters ? matchAt(LATE_COUNT, line.text, format.end) : undefined;
  const span = line.span(from, format.end + (late?.length ?? 0));
  const problem = (message: string, better?: string): Problem => ({
    ...span,
    code: 'bad-format',
    message,
    fixes: better === undefined ? [] : [replacement(span, better)],
  });

  if (late) {
    const better = `/${parseInt(late)}${letters}${late.replace(/^\d+/, '')}`;
    return problem(`The count has to come first: x${better}. Here GDB takes it for part of the address.`, better);
  }
  const unknown = Array.from(letters).find((letter) => !FORMAT_LETTERS[letter] && !UNITS[letter]);
  if (unknown) return problem(`"${unknown}" is neither a format (x d u o t a c f s i z) nor a size (b h w g).`);
  if (takesUnits(name)) return undefined;
  const plain = letters.replace(/[bhwg]/g, '');
  const better = plain ? `/${plain}` : undefined;
  if (count && Number(count) !== 1) return problem(`"${name}" takes no count. "x" does.`, better);
  if (plain !== letters) return problem(`"${name}" takes no size. "x" does.`, better);
  return /i[rm]*$/.test(letters) ? problem(`"${name}" cannot show instructions. "x/i" can.`) : undefined;
}

function checkPrintf(line: Line, { command, from, to }: Call): Problem | undefined {
  if (!/^(printf|eval|dprintf)$/.test(command?.name ?? '')) return undefined;
  const { text } = line;
  const problem = (start: number, end: number, message: string): Problem => ({
    ...line.span(start, end),
    code: 'printf',
    message,
  });
  const tokens = [...tokensOf(text, from, to)];
  const format = tokens.find(({ kind, index }) => kind === 'string' && (command?.name === 'dprintf' || index === from));
  if (!format) {
    const isKnowable = command?.name !== 'dprintf' && !ARGUMENT.test(text);
    return isKnowable ? problem(line.indent, to, 'The format comes first, in double quotes.') : undefined;
  }

  const formatEnd = format.index + format.text.length;
  const conversions = [...format.text.slice(1, -1).matchAll(CONVERSION)].filter(([whole]) => whole !== '%%');
  const bad = ARGUMENT.test(format.text)
    ? undefined
    : conversions.find(([, letter = '']) => !KNOWN_CONVERSION.test(letter));
  if (bad) {
    const start = format.index + 1 + bad.index;
    return problem(start, start + bad[0].length, `GDB has no conversion "${bad[0]}". For a percent sign, write %%.`);
  }
  const next = skipBlanks(text, formatEnd);
  if (next < to && text[next] !== ',') {
    const fixes = text[next] === '#' ? [] : [{ ...line.span(formatEnd, formatEnd), text: ',', title: 'Add a comma' }];
    return { ...problem(next, to, 'A comma has to follow the format.'), fixes };
  }

  const values = argumentsOf(text, tokens.slice(tokens.indexOf(format) + 1), to);
  const isCountable =
    !TEMPLATE_COMMA.test(text.slice(formatEnd, formatEnd + 1000)) && !/%[-\d.]*\$arg/.test(format.text);
  // `$arg0` is substituted as text, so it can expand to several values.
  const mayHoldMore = values.length < conversions.length && values.some((value) => ARGUMENT.test(value));
  if (mayHoldMore) return undefined;
  if (values.length !== conversions.length && isCountable) {
    const [wanted, given] = [countOf(conversions.length, 'argument'), values.length === 1 ? 'is' : 'are'];
    return problem(format.index, to, `The format takes ${wanted}, but ${values.length} ${given} given.`);
  }
  const misfit = conversions.findIndex(
    ([, letter = ''], index) => /^[^spV]/.test(letter) && /^"[^"]*"$/.test(values[index] ?? ''),
  );
  const message = `"${conversions[misfit]?.[0] ?? ''}" takes a number, but argument ${misfit + 1} is a string.`;
  return misfit < 0 ? undefined : { ...problem(next, to, message), severity: 'warning' };
}

/** Splits the arguments at top-level commas. GDB allows a trailing comma. */
function argumentsOf(text: string, tokens: Token[], to: number): string[] {
  let depth = 0;
  const commas = tokens.filter(({ kind }) => {
    depth += kind === 'open' ? 1 : kind === 'close' ? -1 : 0;
    return kind === 'comma' && depth <= 0;
  });
  const values = commas.map(({ index }, position) => text.slice(index + 1, commas[position + 1]?.index ?? to).trim());
  return values.at(-1) === '' ? values.slice(0, -1) : values;
}
