// Signals the process groups of a launched program.
import type { Gdb } from '../mi/gdb.ts';
import { signalGroup } from '../mi/process.ts';
import { machineOf, type OwnedGroup } from './machine/machine.ts';
import { descendsFromUs, type Processes } from './processes.ts';

/** A launched program leads a process group. Its children stay in that group even after GDB detaches from them. */
export class ProgramGroups {
  /** By the leader's pid. */
  private readonly launched = new Map<number, OwnedGroup>();

  constructor(
    gdb: Gdb,
    private readonly processes: Processes,
    isLaunched: boolean,
  ) {
    const machine = machineOf(gdb);
    gdb.onRecord('thread-group-started', (record) => {
      const pid = Number(record.pid);
      // A later process is a child of the first, or one that the user has attached to.
      if (isLaunched && processes.pids.size === 1 && (!machine.isLocal || descendsFromUs(pid)))
        this.launched.set(pid, machine.ownGroup(pid));
    });
  }

  signal(signal: NodeJS.Signals): void {
    for (const group of this.launched.values()) group.signal(signal);
    for (const leader of this.processes.localGroups) if (!this.isLeader(leader)) signalGroup(leader, signal);
  }

  isLeader(pid: number | undefined): boolean {
    return pid !== undefined && this.launched.has(pid);
  }

  /** Call when the program has ended, since the id of an empty group can be reused. */
  release(): void {
    for (const group of this.launched.values()) group.release();
    this.launched.clear();
  }
}
