/** One line, or a block from its first line to its `end`. */
export interface Statement {
  text: string;
  /** How many `end`s it lacks. */
  openBlocks: number;
}

// Each name is followed by the abbreviations that GDB takes for it.
const HOLDS_COMMANDS = /^(if|while|while-stepping|define|comm(a|an|and|ands)?|actions)(?![\w-])/;
const HOLDS_TEXT = /^(doc(u|um|ume|umen|ument)?\s|(python|py|guile|gu|(compile|expression)( code)?( -r\w*)?)$)/;

/** Cuts text into statements, as GDB would if it read the text from a file. */
export function splitScript(script: string): Statement[] {
  const statements: Statement[] = [];
  let lines: string[] = [];
  let openBlocks = 0;
  let inText = false;
  for (const line of script.split(/\r?\n/)) {
    const trimmed = line.trim();
    if (openBlocks > 0 && trimmed === 'end') {
      openBlocks--;
      inText = false;
    } else if (!inText) {
      inText = HOLDS_TEXT.test(trimmed);
      if (inText || HOLDS_COMMANDS.test(trimmed)) openBlocks++;
    }
    lines.push(line);
    if (openBlocks > 0) continue;
    if (trimmed) statements.push({ text: lines.join('\n').trim(), openBlocks });
    lines = [];
  }
  return openBlocks > 0 ? [...statements, { text: lines.join('\n').trim(), openBlocks }] : statements;
}

/** GDB would read the missing lines from its standard input, which carries MI. */
export function assertFinished({ text, openBlocks }: Statement, advice = ''): void {
  if (openBlocks > 0) throw new Error(`The block "${text.replace(/\n.*/s, '')}" is missing its "end".${advice}`);
}
