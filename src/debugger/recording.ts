import { unlessRefused, type Gdb } from '../mi/gdb.ts';
import type { Control } from './control.ts';
import type { RunState } from './run-state.ts';

/** GDB cannot record glibc's vector routines, or the register saves of lazy binding. With these, glibc uses neither. */
export const RECORDABLE_GLIBC = {
  LD_BIND_NOW: '1',
  GLIBC_TUNABLES:
    'glibc.cpu.hwcaps=-AVX2,-AVX,-AVX512F,-AVX512VL,-AVX512BW,-AVX512DQ,-AVX_Fast_Unaligned_Load,-XSAVEC,-XSAVE,-BMI2',
};

/** Beyond this, the oldest instructions are forgotten. */
const LONGEST_HISTORY = 2_000_000;

export async function startRecording(gdb: Gdb, run: RunState, control: Control, thread: number): Promise<void> {
  await Promise.all([
    gdb.console('set record full stop-at-limit off'),
    gdb.console(`set record full insn-number-max ${LONGEST_HISTORY}`),
    gdb.console('record full', { thread }),
  ]);

  // GDB stops the program at an instruction that it cannot record, and says why only in words.
  let complaint = '';
  gdb.on('output', (text) => {
    if (/syscall exit|Process record does not support/.test(text)) complaint = text;
  });
  run.filterStops(async (stop) => {
    const said = complaint;
    complaint = '';
    if (!said) return stop;
    if (!said.includes('syscall exit')) {
      return {
        ...stop,
        reason: 'end of history',
        description: 'an instruction that GDB cannot record. `record stop` lets it go on',
      };
    }
    await gdb.console('record stop', { thread: stop.thread });
    await control.carryOn(stop.thread);
    return undefined;
  });
}

/** While GDB records, and on a remote target that keeps a history of its own. */
export async function canReverse(gdb: Gdb): Promise<boolean> {
  return (await unlessRefused(gdb.send('-list-target-features')))?.features.includes('reverse') ?? false;
}
