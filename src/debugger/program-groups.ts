import type { Gdb } from '../mi/gdb.ts';
import { signalGroup } from '../mi/process.ts';
import { machineOf, type OwnedGroup } from './machine/machine.ts';
import { descendsFromUs, type Processes } from './processes.ts';

/** The process group that a launched program leads. Its children are in it even after GDB has let them go. */
export class ProgramGroups {
  /** By their leaders. */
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

  /** Once a group is empty, its id may come to mean another. */
  release(): void {
    for (const group of this.launched.values()) group.release();
    this.launched.clear();
  }
}
