import type { SignatureHelp } from 'vscode-languageserver';
import type { Analysis } from '../analysis.ts';
import { FUNCTIONS } from '../convenience.ts';
import { tokensOf, type Token } from '../syntax/tokens.ts';

export function signatureHelp({ script, table }: Analysis, offset: number): SignatureHelp | null {
  const statement = script.statementAt(offset);
  if (statement?.role !== 'command') return null;
  const { line } = statement;
  const call = openCalls(line.text.slice(0, line.indexAt(offset))).findLast(({ name }) => name !== undefined);
  if (!call?.name) return null;

  // For a function that is not in our list, take the parameters from GDB's help.
  const help = table.exact('function', call.name.slice(1))?.command.help ?? '';
  const usage = /Usage: \$\w+ ?\((.*)\)/.exec(help)?.[1]?.split(/, */);
  const { parameters = usage, text = help } = FUNCTIONS[call.name] ?? {};
  if (!parameters) return null;
  let label = `${call.name}(`;
  const marked = parameters.map((parameter, index) => {
    label += (index > 0 ? ', ' : '') + parameter;
    return { label: [label.length - parameter.length, label.length] as [number, number] };
  });
  const signature = {
    label: `${label})`,
    parameters: marked,
    documentation: { kind: 'markdown' as const, value: text },
  };
  return { signatures: [signature], activeSignature: 0, activeParameter: call.commas };
}

/** The brackets that are open at the end of `typed`, outermost first. */
function openCalls(typed: string): { name: string | undefined; commas: number }[] {
  const open: ReturnType<typeof openCalls> = [];
  let previous: Token | undefined;
  for (const token of tokensOf(typed, 0)) {
    const innermost = open.at(-1);
    if (token.kind === 'close') open.pop();
    else if (token.kind === 'comma' && innermost) innermost.commas++;
    else if (token.kind === 'open') {
      const callee = previous?.kind === 'variable' && token.text === '(' ? previous.text : undefined;
      open.push({ name: typed.slice(previous?.index, token.index).trim() === callee ? callee : undefined, commas: 0 });
    }
    previous = token;
  }
  return open;
}
