// Only a `dprintf` prints without ending a step in progress. But its `printf` must know each value's type, and an error
// in it leaves the program stopped. So our `dprintf` only records which log point was hit, and a hook prints the
// values.
import type { Debugger } from '../debugger.ts';
import { runFromFile } from '../user-command.ts';
import { onOneLine } from './breakpoint.ts';
import type { HitRule } from './hit-count.ts';
import { parseLogMessage, type LogMessage } from './log-message.ts';

const HIT = '$_giantword_log';

// GDB escapes control characters in values, so these can frame them.
const NOTED = /\f-?\d+\f/g;
const [BEGIN, SEPARATOR, END] = ['\x02', '\x1f', '\x03'];

interface LogPoint extends LogMessage {
  rule: HitRule;
  hits: number;
}

/** The log points of one GDB. GDB evaluates the expressions, and the adapter adds the text around them. */
export class LogPoints {
  private readonly points = new Map<number, LogPoint>();
  /** The part of the current hit's values that has arrived. */
  private partial: string | undefined;
  private isListening = false;

  constructor(private readonly debug: Debugger) {
    // An interrupt can end the hook half way.
    debug.gdb.onRecord('stopped', () => (this.partial = undefined));
  }

  /** Returns the format and the argument for its `dprintf`. */
  async add(id: number, message: string, rule: HitRule): Promise<string[]> {
    const parsed = parseLogMessage(message);
    if (parsed.expressions.some((expression) => /\$arg\d|\0/.test(expression)))
      throw new Error('An expression in a log message cannot hold $arg0 or the like, or a zero byte.');
    this.points.set(id, { ...parsed, rule, hits: this.points.get(id)?.hits ?? 0 });
    this.listen();
    await runFromFile(this.debug.gdb, this.hook(), {});
    return ['\f%d\f', `${HIT} = ${id}`];
  }

  remove(id: number): void {
    this.points.delete(id);
  }

  private listen(): void {
    if (this.isListening) return;
    this.isListening = true;
    const { gdb } = this.debug;
    const unwrap = gdb.divertText;
    gdb.divertText = (text) => this.takeValues(unwrap?.(text) ?? text);
  }

  private hook(): string {
    const echo = (text: string): string =>
      `echo ${JSON.stringify(text)
        .slice(1, -1)
        .replace(/\\u(\w{4})/g, toOctal)}`;
    const branches = [...this.points].flatMap(([id, { expressions }]) => [
      `if ${HIT} == ${id}`,
      `set variable ${HIT} = 0`,
      echo(`${BEGIN}${id}`),
      // With -c, an error is printed in the value's place.
      ...expressions.flatMap((each) => [echo(SEPARATOR), `frame apply level 0 -q -c ${outputCommand(each)}`]),
      echo(END),
      'end',
    ]);
    return [`set variable ${HIT} = 0`, 'define hookpost-printf', ...branches, 'end'].join('\n');
  }

  /** Consumes the hook's output, and returns the rest of the text. */
  private takeValues(text: string): string {
    let others = '';
    for (const piece of text.replace(NOTED, '').split(new RegExp(`([${BEGIN}${END}])`))) {
      if (piece === BEGIN) this.partial = '';
      else if (this.partial === undefined) others += piece;
      else if (piece !== END) this.partial += piece;
      else {
        this.print(this.partial.split(SEPARATOR));
        this.partial = undefined;
      }
    }
    return others;
  }

  private print([id, ...values]: string[]): void {
    const point = this.points.get(Number(id));
    if (!point || point.rule(point.hits++) > 0) return;
    const line = point.texts.map((text, index) => text + shown(values[index] ?? '')).join('');
    this.debug.emit('message', `${line}\n`);
  }
}

function toOctal(_escape: string, hex: string): string {
  return `\\${parseInt(hex, 16).toString(8).padStart(3, '0')}`;
}

/** An expression may start with one of GDB's formats, as in `{/x flags}`. */
function outputCommand(text: string): string {
  const [, format = '', expression = ''] = /^(\/[a-z]\s)?(.*)$/s.exec(onOneLine(text)) ?? [];
  return `output ${format}(${expression})`;
}

/** Only an error ends in a newline. In a message, the address of a string is noise. */
function shown(value: string): string {
  return value.endsWith('\n') ? `<${value.trim()}>` : value.replace(/^0x[\da-f]+ (<[^>]*> )?(?=")/, '');
}
