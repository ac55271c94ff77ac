import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Frame } from '../debugger/frame.ts';
import type { FrameInfo } from '../debugger/stack.ts';
import { formatAddress } from '../format/numbers.ts';
import type { Session } from './session.ts';

/** What a frame is called, and where the editor shows it. */
export function placeOf(
  { client }: Session,
  _frame: Frame,
  info: FrameInfo,
): Promise<Omit<DebugProtocol.StackFrame, 'id'>> {
  const { pc, source, library } = info;
  const instructionPointerReference = formatAddress(pc);
  const name = info.function ?? instructionPointerReference;
  if (!source) {
    const where = library ? ` (${basename(library)})` : '';
    return Promise.resolve({
      instructionPointerReference,
      name: name + where,
      line: 0,
      column: 0,
      presentationHint: 'subtle',
    });
  }
  const presentationHint = existsSync(source.path) ? undefined : 'deemphasize';
  return Promise.resolve({
    instructionPointerReference,
    name,
    source: { name: basename(source.path), path: client.toClientPath(source.path), presentationHint },
    line: client.toClientLine(source.line),
    column: client.firstColumn,
  });
}
