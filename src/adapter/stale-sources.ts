import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Debugger } from '../debugger/debugger.ts';
import type { Stop } from '../debugger/stop.ts';
import { inBackground } from '../mi/cancellation.ts';
import type { Client } from './client.ts';
import { LoadedCode } from './loaded-code.ts';

/** At the first stop in each file, says so if it was changed after its code was built. */
export function noteStaleSources(client: Client, debug: Debugger): void {
  const seen = new Set<string>();
  const check = async ({ thread, record: { frame } }: Stop): Promise<void> => {
    const source = frame?.fullname;
    if (!source || seen.has(source)) return;
    seen.add(source);
    const module = await LoadedCode.of(debug).modules.at(debug.frame(thread), BigInt(frame.addr));
    if (!module || statSync(source).mtimeMs <= statSync(module.path).mtimeMs) return;
    const [file, binary] = [basename(source), basename(module.path)];
    client.print(
      'console',
      `${file} is newer than ${binary}, so its lines may not match the code. Rebuild to be sure.\n`,
    );
  };
  // A file that is not there, or a program that has moved on, leaves nothing to say.
  debug.run.on('stopped', (stop) => inBackground(() => check(stop)));
}
