import { readFileSync } from 'node:fs';
import { descendantsOf } from '../../test/support/processes.js';

const DEBUGGERS = /^(gdb|lldb)/;

export function quantile(numbers, share) {
  return numbers.toSorted((a, b) => a - b)[Math.round((numbers.length - 1) * share)];
}

/** Of a process and of the debuggers under it, but not of the program. `field` is VmRSS, or VmHWM for the peak. */
export function megabytesOf(pid, field) {
  const sizeOf = (each) =>
    (new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${each}/status`, 'utf8'))[1] * 1024) / 1e6;
  const debuggers = descendantsOf(pid).filter(({ name }) => DEBUGGERS.test(name));
  const [adapter, gdb] = [sizeOf(pid), debuggers.reduce((sum, each) => sum + sizeOf(each.pid), 0)];
  return { adapter, gdb, total: adapter + gdb };
}
