import { execFile } from 'node:child_process';

export const OLDEST_GDB = 10;
const DEADLINE_MS = 3000;

/** Undefined unless GDB's account of itself has a version that is too old. */
export function tooOld(banner: string): string | undefined {
  const [, version, major] = /^GNU gdb (?:\(.*?\) )?\D*((\d+)\.[\d.]*\d)/m.exec(banner) ?? [];
  return Number(major) < OLDEST_GDB
    ? `It is version ${version ?? ''}, and Giantword needs GDB ${OLDEST_GDB} or later.`
    : undefined;
}

/** For a GDB that could not be talked to. */
export function bannerOf(gdbPath: string): Promise<string> {
  return new Promise((resolve) => {
    execFile(gdbPath, ['--version'], { timeout: DEADLINE_MS, killSignal: 'SIGKILL' }, (_error, output) =>
      resolve(output),
    ).stdin?.end();
  });
}
