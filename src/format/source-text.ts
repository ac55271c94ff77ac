// Finds the expression that a place in a line of source stands for.

const ACCESS = { fortran: /\s*%\s*$/, other: /(?:\s*(?:(?<!\.)\.|->)\s*|::)$/ };
const KEYWORDS =
  /^(if|else|for|while|return|do|switch|case|break|continue|let|mut|fn|in|as|match|const|struct|class|void|auto|sizeof)$/;

/**
 * The columns of the name at `column`, with the members and subscripts that lead to it. In `items[i].qty` that is all
 * of it for `qty`, and `i` alone for `i`. Undefined for a keyword, a number, or a member of something on a line above.
 */
export function expressionAround(
  line: string,
  column: number,
  isFortran: boolean,
): [start: number, end: number] | undefined {
  const word = [...line.matchAll(/[\p{L}\d_$]+/gu)].find(
    ({ index, 0: text }) => index <= column && column <= index + text.length,
  );
  if (!word || KEYWORDS.test(word[0])) return undefined;
  let start = word.index;
  for (let access; (access = ACCESS[isFortran ? 'fortran' : 'other'].exec(line.slice(0, start)));) {
    const holder = startOfOperand(line, access.index);
    if (holder === undefined) return access[0] === '::' ? [access.index, word.index + word[0].length] : undefined;
    start = holder;
  }
  return /^\d/.test(line.slice(start)) ? undefined : [start, word.index + word[0].length];
}

/** Of the name or the parenthesis that ends at `end`, with its subscripts and arguments. */
function startOfOperand(line: string, end: number): number | undefined {
  let at = end;
  while (/[)\]]/.test(line.charAt(at - 1))) {
    let depth = 0;
    do {
      const character = line.charAt(--at);
      depth += /[)\]]/.test(character) ? 1 : /[([]/.test(character) ? -1 : 0;
    } while (depth > 0 && at > 0);
    if (depth > 0) return undefined;
  }
  const name = /[\p{L}\d_$]*$/u.exec(line.slice(0, at))?.[0] ?? '';
  const start = KEYWORDS.test(name) ? at : at - name.length;
  return start < end ? start : undefined;
}
