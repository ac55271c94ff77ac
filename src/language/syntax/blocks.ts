import { blockOpenedBy, holdsText, type BlockKind } from '../../debugger/script.ts';
import { splitLines, type Line } from './lines.ts';

export interface Block {
  kind: BlockKind;
  head: Line;
  parent: Block | undefined;
  /** How many blocks are around it. */
  depth: number;
  /** Its commands run later, when more commands may have been defined. */
  isDeferred: boolean;
  isInLoop: boolean;
  /** Its lines, if they are prose or another language. */
  text: Line[];
  else?: Line;
  end?: Line;
}

export interface Statement {
  line: Line;
  /** A `stray` is an `end` or `else` with no matching block. */
  role: 'command' | 'comment' | 'blank' | 'text' | 'else' | 'end' | 'stray';
  /** The innermost block that it is in, or that it divides or ends. */
  block: Block | undefined;
  opens: Block | undefined;
}

/** Both lists are flat and in document order, so deep nesting needs no recursion. */
export interface Syntax {
  statements: Statement[];
  blocks: Block[];
}

export function parse(text: string): Syntax {
  const syntax: Syntax = { statements: [], blocks: [] };
  let block: Block | undefined;
  for (const line of splitLines(text)) {
    const content = line.text.trim();
    const statement: Statement = { line, role: roleOf(content, block), block, opens: undefined };
    syntax.statements.push(statement);
    const kind = statement.role === 'command' ? blockOpenedBy(content) : undefined;
    if (kind) syntax.blocks.push((block = statement.opens = newBlock(kind, line, block)));
    else if (block && statement.role === 'text') block.text.push(line);
    else if (block && statement.role === 'else') block.else = line;
    else if (block && statement.role === 'end') [block.end, block] = [line, block.parent];
  }
  return syntax;
}

function roleOf(content: string, block: Block | undefined): Statement['role'] {
  if (content === 'end') return block ? 'end' : 'stray';
  if (block && holdsText(block.kind)) return 'text';
  if (content === 'else') return block?.kind === 'if' && !block.else ? 'else' : 'stray';
  return content === '' ? 'blank' : content.startsWith('#') ? 'comment' : 'command';
}

function newBlock(kind: BlockKind, head: Line, parent: Block | undefined): Block {
  const runsAtOnce = kind === 'if' || kind === 'while';
  return {
    kind,
    head,
    parent,
    depth: parent ? parent.depth + 1 : 0,
    isDeferred: !runsAtOnce || Boolean(parent?.isDeferred),
    isInLoop: kind === 'while' || (runsAtOnce && Boolean(parent?.isInLoop)),
    text: [],
  };
}
