/** `texts` has one entry more than `expressions`, which stand between them. */
export interface LogMessage {
  texts: string[];
  expressions: string[];
}

const EXPRESSION_TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[{}]/gs;

/** Finds the `{expressions}`. Outside them, `\{` and `\}` are braces and all else is itself. */
export function parseLogMessage(message: string): LogMessage {
  const open = message.search(/(?<!\\)\{/);
  const text = (open < 0 ? message : message.slice(0, open)).replace(/\\([{}])/g, '$1');
  if (open < 0) return { texts: [text], expressions: [] };
  const close = open + closingBrace(message.slice(open));
  const expression = message.slice(open + 1, close).trim();
  if (!expression) throw new Error('The log message has {} with no expression in it. Write \\{ for a brace.');
  const rest = parseLogMessage(message.slice(close + 1));
  return { texts: [text, ...rest.texts], expressions: [expression, ...rest.expressions] };
}

function closingBrace(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(EXPRESSION_TOKEN)) {
    if (token === '{') depth++;
    else if (token === '}' && --depth === 0) return index;
  }
  throw new Error(`The log message has no } to end "${text}". Write \\{ for a brace.`);
}
