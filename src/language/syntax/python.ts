// What a script's Python adds to GDB, found by its looks. None of it is run.
import type { TextSpan } from './lines.ts';

export interface PythonName extends TextSpan {
  kind: 'command' | 'setting' | 'function' | 'variable';
  name: string;
  isDefinition: boolean;
}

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
