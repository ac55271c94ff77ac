// Collects the commands that scripts define with `define`, `alias` or Python.
import {
  callsIn,
  CommandTable,
  joinName,
  readCall,
  splitName,
  wordAt,
  type Call,
  type Command,
  type Word,
} from './commands.ts';
import type { Script, Sources } from './script.ts';
import { skipBlanks, type Line, type Statement, type TextSpan } from './syntax.ts';

export const HOOK = /^hook(?:post)?-/;

const DEEPEST_SOURCE = 100;
const ALIAS_OPTIONS = /^(?:-a\s+)?(?:--\s+)?/;
/** A quick filter for lines that can define a command. */
const MAY_DEFINE = /^\s*(ali|def|doc|eval|gu|pi\b|py|so)/;

const PYTHON_SUBCLASS = /^[ \t]*class \w+ ?\((?:gdb\.)?(Command|Parameter|Function)\b/gm;
const PYTHON_REGISTRATION = /__init__ ?\(\s*(?:self,\s*)?(?:name ?= ?)?["']([\w .-]+)["'](?=\s*[,)])/d;
const PYTHON_KINDS = { Command: 'command', Parameter: 'setting', Function: 'function' } as const;

const PYTHON_MENTIONS = [
  { kind: 'command', isDefinition: false, pattern: /\bexecute ?\( ?f?["']([\w.-]+)/dg },
  { kind: 'variable', isDefinition: true, pattern: /\bset_convenience_variable ?\( ?["'](\w+)["']/dg },
  { kind: 'variable', isDefinition: false, pattern: /\bconvenience_variable ?\( ?["'](\w+)["']/dg },
  { kind: 'variable', isDefinition: false, pattern: /\$(\w+)/dg },
] as const;

const PYTHON_LOADS_MORE = /\b(import (?!(gdb|os|re|sys)\b[^,])|exec(file)?\b|execute ?\( ?(?!["'](?!alias|define|so)))/;

interface Definition extends TextSpan {
  script: Script;
  /** In full, as in `mine dump`. */
  name: string;
}

/** The commands that related scripts define, collected in the order that GDB would run them. */
export class Definitions {
  readonly table: CommandTable;
  readonly all: Definition[] = [];
  /** Files or code that cannot be analysed may define more commands. */
  hasUnseen = false;
  /** Python code defines a command whose name is computed at run time. */
  hasUnnamed = false;
  private readonly visited = new Set<Script>();

  constructor(
    builtIn: CommandTable,
    private readonly sources: Sources,
  ) {
    this.table = new CommandTable(builtIn.isComplete, builtIn);
  }

  /** Calls `visit` for each command of this script, with the table as it is at that line. */
  read(script: Script, visit?: (statement: Statement) => void, depth = 0): void {
    if (this.visited.has(script)) return;
    this.visited.add(script);
    if (script.isTooLong || script.language === 'guile' || depth > DEEPEST_SOURCE) this.hasUnseen = true;
    if (script.language === 'python') this.readPython(script, { start: 0, end: script.text.length });
    const includes = new Map(script.includes.map((include) => [include.line, include]));
    for (const statement of depth > DEEPEST_SOURCE ? [] : script.statements) {
      if (statement.role !== 'command') continue;
      visit?.(statement);
      if (!MAY_DEFINE.test(statement.line.text)) continue;
      const include = includes.get(statement.line);
      const target = include && this.sources.targetOf(include);
      if (target) this.read(target, undefined, depth + 1);
      else if (include) this.hasUnseen = true;
      else this.readStatement(script, statement);
    }
  }

  /** Makes `read` skip a script until `readLast`, even if another script sources it. */
  postpone(script: Script): void {
    this.visited.add(script);
  }

  readLast(script: Script, visit: (statement: Statement) => void): void {
    this.visited.delete(script);
    this.read(script, visit);
  }

  private readStatement(script: Script, statement: Statement): void {
    const { line, opens } = statement;
    const [call, subject] = callsIn(line.text, this.table);
    const name = call?.command?.name;
    const python = call && pythonIn(statement, call);
    if (python) this.readPython(script, python);
    else if (opens?.kind === 'guile' || name === 'guile') this.hasUnseen = true;
    else if (name === 'eval') this.hasUnseen ||= /\b(alias|source|python)\b/.test(line.text);
    else if (name === 'document' && subject?.command && subject.words.at(-1)?.entry.userName) {
      subject.command.help = (opens?.text ?? []).map(({ text }) => text).join('\n');
    } else if (call && (name === 'define' || name === 'define-prefix')) this.defineCommand(script, line, call);
    else if (call && name === 'alias') this.defineAlias(script, line, call, subject);
  }

  private defineCommand(script: Script, line: Line, call: Call): void {
    const { prefix, word } = nameDefinedBy(line, call, this.table);
    if (!word) return;
    const name = joinName(prefix, word.text);
    const isPrefixOnly = call.command?.name === 'define-prefix';
    const earlier = this.table.exact(prefix, word.text);
    const command = earlier?.userName ? earlier.command : { name, help: '', needsSubcommand: isPrefixOnly };
    command.needsSubcommand &&= isPrefixOnly;
    this.define({ script, name, ...line.spanOf(word) }, command);
  }

  private defineAlias(script: Script, line: Line, call: Call, subject: Call | undefined): void {
    const { prefix, word } = nameDefinedBy(line, call, this.table);
    if (!word || !subject) return;
    const name = joinName(prefix, word.text);
    const meaning = line.text.slice(line.text.indexOf('=') + 1).trim();
    // An alias with default arguments takes different arguments from its command, so it gets its own entry.
    const same = subject.from >= subject.to ? subject.command : undefined;
    const span = line.spanOf(word);
    this.define({ script, name, ...span }, same ?? { name, help: `Stands for: ${meaning}` });
  }

  private readPython(script: Script, span: TextSpan): void {
    const { names, isOpaque, hasUnnamed } = readPython(script.text.slice(span.start, span.end), span.start);
    this.hasUnseen ||= isOpaque || hasUnnamed;
    this.hasUnnamed ||= hasUnnamed;
    for (const each of names) {
      for (const name of commandsMadeBy(each)) {
        this.define(
          { script, name, start: each.end - splitName(each.name)[1].length, end: each.end },
          { name, help: '' },
        );
      }
    }
  }

  private define(definition: Definition, command: Command): void {
    const [prefix, word] = splitName(definition.name);
    this.table.add(prefix, { word, command, userName: definition.name });
    this.all.push(definition);
  }
}

/** The word that a `define` or `alias` introduces, and the prefix command that it goes under. */
export function nameDefinedBy(
  { text }: Line,
  { from, command }: Call,
  table: CommandTable,
): { prefix: string; under: Call; word: Word | undefined } {
  const isAlias = command?.name === 'alias';
  const start = from + (isAlias ? (ALIAS_OPTIONS.exec(text.slice(from))?.[0].length ?? 0) : 0);
  const names = text.slice(start, isAlias && text.includes('=') ? text.indexOf('=') : undefined).trimEnd();
  const index = skipBlanks(text, start + Math.max(names.lastIndexOf(' '), names.lastIndexOf('\t'), 0));
  const under = readCall(text, start, table, '', index);
  const word = under.failed ? undefined : wordAt(text, index);
  return { prefix: under.prefix, under, word: word === undefined ? undefined : { text: word, index } };
}

/** The span of the Python code that a statement runs, if any. */
export function pythonIn({ line, opens }: Statement, { command, from, to }: Call): TextSpan | undefined {
  if (opens?.kind === 'python') return { start: line.end, end: opens.text.at(-1)?.end ?? line.end };
  return command?.name.startsWith('python') ? line.span(from, to) : undefined;
}

function commandsMadeBy({ kind, name, isDefinition }: PythonName): string[] {
  if (!isDefinition) return [];
  return kind === 'command' ? [name] : kind === 'setting' ? [`set ${name}`, `show ${name}`] : [];
}

interface PythonName extends TextSpan {
  kind: 'command' | 'setting' | 'function' | 'variable';
  name: string;
  isDefinition: boolean;
}

interface PythonReading {
  names: PythonName[];
  /** It loads or runs further code, which may define commands. */
  isOpaque: boolean;
  /** It defines a command or a setting whose name is not a literal. */
  hasUnnamed: boolean;
}

/** Finds what Python code adds to GDB by pattern matching, without running it. Offsets count from `origin`. */
export function readPython(code: string, origin: number): PythonReading {
  const nameIn = (match: RegExpExecArray, from: number): TextSpan & { name: string } => {
    const [start = 0, end = 0] = match.indices?.[1] ?? [];
    return { name: match[1] ?? '', start: origin + from + start, end: origin + from + end };
  };
  const classes = [...code.matchAll(PYTHON_SUBCLASS)];
  const defined = classes.flatMap(({ 1: base, index }, position) => {
    const match = PYTHON_REGISTRATION.exec(code.slice(index, classes[position + 1]?.index));
    return match
      ? { ...nameIn(match, index), kind: PYTHON_KINDS[base as keyof typeof PYTHON_KINDS], isDefinition: true }
      : [];
  });
  const mentioned = PYTHON_MENTIONS.flatMap(({ pattern, ...rest }) =>
    Array.from(code.matchAll(pattern), (match) => ({ ...nameIn(match, 0), ...rest })),
  );
  const bases = code.match(/gdb\.(Command|Parameter)\b(?!\.__init__)/g) ?? [];
  const hasUnnamed = defined.length < Math.max(classes.length, bases.length);
  return { names: [...defined, ...mentioned], isOpaque: PYTHON_LOADS_MORE.test(code), hasUnnamed };
}
