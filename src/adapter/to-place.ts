import { basename, isAbsolute } from 'node:path';
import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Frame } from '../debugger/frame.ts';
import type { FrameInfo } from '../debugger/stack.ts';
import type { Stop } from '../debugger/stop.ts';
import { isOnThisMachine } from '../debugger/symbols/sources.ts';
import { formatAddress } from '../format/numbers.ts';
import { EXCERPT_LINE, excerptAround, listingAt } from '../memory/disassembly.ts';
import type { Client } from './client.ts';
import { LoadedCode } from './loaded-code.ts';
import type { Session } from './session.ts';

/** After these stops the user is better served by the nearest frame that has source. */
const UNCHOSEN_STOPS = ['pause', 'exception'];

/** Whether the editor shows a stop in a listing of instructions, for want of source. */
export function isInListing(stop: Stop | undefined): boolean {
  const frame = stop?.record.frame;
  return frame !== undefined && isChosen(stop) && !isAbsolute(frame.fullname ?? '');
}

function isChosen(stop: Stop | undefined): boolean {
  return stop !== undefined && !UNCHOSEN_STOPS.includes(stop.reason);
}

/** What a frame is called, and where the editor shows it. */
export async function placeOf(
  { client, debugger: debug }: Session,
  frame: Frame,
  { pc, source, library, function: functionName }: FrameInfo,
): Promise<Omit<DebugProtocol.StackFrame, 'id'>> {
  const { modules, listings } = LoadedCode.of(debug);
  const instructionPointerReference = formatAddress(pc);
  const name = functionName ?? instructionPointerReference;
  const module = await modules.at(frame, pc);
  const place = { instructionPointerReference, name, moduleId: module?.id, column: client.firstColumn };
  // A missing file keeps its whole path, which is what the user needs for `sourceFileMap`. A relative one says little.
  if (source && isAbsolute(source.path)) {
    return { ...place, source: toSource(client, source.path), line: client.toClientLine(source.line) };
  }

  const isFocus = frame.level === 0 && isChosen(debug.run.stopOf(frame.thread));
  // Other frames are seldom opened, and a function can have 50,000 instructions.
  const { text, line = EXCERPT_LINE } = isFocus ? await listingAt(frame, pc) : {};
  const excerpt = (): Promise<string> => excerptAround(frame, pc);
  return {
    ...place,
    name: library ? `${name} (${basename(library)})` : name,
    source: {
      name: `${name} (disassembly)`,
      sourceReference: listings.add(text ?? excerpt, text ?? `${frame.group ?? ''} ${pc}`),
      origin: source ? `${source.path}:${source.line} is not on this machine` : 'no source',
      presentationHint: isFocus ? undefined : 'deemphasize',
    },
    line: client.toClientLine(line),
    presentationHint: isFocus ? undefined : 'subtle',
  };
}

export function toSource(client: Client, path: string): DebugProtocol.Source {
  const presentationHint = isOnThisMachine(path) ? undefined : 'deemphasize';
  return { name: basename(path), path: isAbsolute(path) ? client.toClientPath(path) : path, presentationHint };
}
