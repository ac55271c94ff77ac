#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { startSpareGdb } from './debugger/spawn-gdb.ts';

// Each command is loaded only when it runs. `dap` has no options to parse, and an editor is waiting for it.
if (process.argv.slice(2).join(' ') === 'dap') {
  startSpareGdb();
  tuneV8();
  (await import('./adapter/server.ts')).serveDap();
} else {
  await (await import('./cli/commands.ts')).runCommandLine();
}

function tuneV8(): void {
  // Nearly all that we allocate is garbage by the next stop, and by default V8 would reserve 32 MB for it.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=20');
  // A step runs much code a few times each. Before version 12, V8 would optimise it only after thousands of steps.
  if (parseInt(process.versions.v8) >= 12) return;
  setFlagsFromString('--interrupt-budget=2500');
  setFlagsFromString('--no-lazy-feedback-allocation');
}
