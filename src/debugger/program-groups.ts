import type { Gdb } from '../mi/gdb.ts';
import { entrust } from '../mi/janitor.ts';
import { signalGroup } from '../mi/process.ts';
import { descendsFromUs, type Processes } from './processes.ts';

/** The process group that a launched program leads. Its children are in it even after GDB has let them go. */
export class ProgramGroups {
  /** Each with the way to take it back from the janitor. */
  private readonly launched = new Map<number, () => void>();

  constructor(
    gdb: Gdb,
    private readonly processes: Processes,
    isLaunchedHere: boolean,
  ) {
    gdb.onRecord('thread-group-started', (record) => {
      const pid = Number(record.pid);
      // A later process is a child of the first, or one that the user has attached to.
      if (isLaunchedHere && processes.pids.size === 1 && descendsFromUs(pid))
        this.launched.set(pid, entrust({ group: pid }));
    });
  }

  signal(signal: NodeJS.Signals): void {
    for (const group of new Set([...this.launched.keys(), ...this.processes.localGroups])) signalGroup(group, signal);
  }

  /** Once a group is empty, its id may come to mean another. */
  release(): void {
    for (const release of this.launched.values()) release();
    this.launched.clear();
  }
}
