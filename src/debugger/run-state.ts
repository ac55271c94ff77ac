// Tracks whether the program is running, and turns GDB's stop records into reported stops.
import { EventEmitter } from 'node:events';
import { uncancellable, untilAborted } from '../mi/cancellation.ts';
import { RUNNING, unlessRefused } from '../mi/errors.ts';
import type { Gdb } from '../mi/gdb.ts';
import type { MiStop } from '../mi/schema.ts';
import { Processes } from './processes.ts';
import { unwindCall } from './stack.ts';
import { explainExit, explainStop, withoutPassedSignals, type Exit, type Stop } from './stop.ts';

/** In non-stop mode, `stopped` means that at least one thread is stopped. */
export type Status = 'loaded' | 'running' | 'stopped' | 'ended';

/** The stop to report, or undefined to hide it, usually after resuming. */
export type Filtered = Stop | undefined | Promise<Stop | undefined>;

/** Sees a stop before it is reported. Every step passes every filter, so one with nothing to do returns no promise. */
export type StopFilter = (stop: Stop) => Filtered;

/** The only owner of the run state. It follows GDB's records, not the commands that were sent. */
export class RunState extends EventEmitter<{
  /** Without a thread id, applies to every thread. */
  resumed: [thread: number | undefined];
  stopped: [Stop];
  /** The last process has gone. The exit status is unknown after `kill`, `detach` or a lost connection. */
  exited: [Exit | undefined];
  /** The program is no longer running. Follows both `stopped` and `exited`. */
  still: [];
  /** A step is about to be sent. Commands sent now share its round trip. */
  stepping: [thread: number];
  /** The command that confirms a stop has just been sent. Commands sent now share its round trip. */
  confirming: [record: MiStop, thread: number];
  /** A stop or an exit has been reported or dealt with. */
  confirmed: [];
  /** A cancelled call has been taken off a stack that the client may have seen meanwhile. */
  unwound: [];
}> {
  readonly processes: Processes;
  status: Status = 'loaded';
  /** For a stop after which GDB will say unasked that it has run all hooks and commands. */
  untilIdle: ((record: MiStop) => Promise<void> | undefined) | undefined;

  /** The current stops, latest last. In all-stop mode there is one, which applies to every thread. */
  private readonly stops = new Map<number, Stop>();
  /** Stops that a breakpoint's commands, a hook or a script may yet resume from. */
  private readonly unconfirmed = new Map<number, MiStop>();
  private readonly filters: StopFilter[] = [];
  /** The stops that connecting caused. */
  private held: Stop[] = [];
  private confirming: Promise<void> = Promise.resolve();
  private strandedThread: number | undefined;
  private lastGroupGone: string | undefined;
  private readonly exits = new Map<string, Exit>();

  constructor(
    private readonly gdb: Gdb,
    readonly isNonStop: boolean,
    isRemote: boolean,
  ) {
    super();
    // Many parts follow the run state, each for as long as it lives.
    this.setMaxListeners(0);
    this.processes = new Processes(gdb, isRemote);
    gdb.onRecord('running', ({ 'thread-id': id }) =>
      this.handleRunning(isNonStop && id !== 'all' ? Number(id) : undefined),
    );
    gdb.onRecord('stopped', (record) => this.handleStopped(withoutPassedSignals(record)));
    gdb.onRecord('thread-group-exited', ({ id }) => this.handleProcessGone(id));
    gdb.on('stranded', (thread) => (this.strandedThread = thread));
    gdb.on('unwound', () => {
      if (this.status === 'stopped' && !isNonStop) this.unconfirmed.clear();
    });
  }

  /** The thread of the latest current stop. */
  get thread(): number | undefined {
    return [...this.stops.keys()].at(-1);
  }

  /** Undefined for a thread that runs, or that only stopped because another did. */
  stopOf(thread: number | undefined): Stop | undefined {
    return thread === undefined ? undefined : this.stops.get(thread);
  }

  isRunning(thread?: number): boolean {
    if (!this.isNonStop || this.status !== 'stopped') return this.status === 'running';
    return (thread === undefined ? this.processes.threadIds : [thread]).some((id) => !this.stops.has(id));
  }

  /** Throws unless the program can be looked at. Before it starts, its globals and types can. */
  assertInspectable(thread = this.thread): void {
    if (this.status === 'ended') throw new Error('The program has ended.');
    if (this.status === 'running') throw new Error(RUNNING);
    if (thread !== undefined && this.isRunning(thread)) throw new Error(`Thread ${thread} is running. Pause it first.`);
  }

  /** Adds a filter, which runs before those added earlier. Returns a function that removes it. */
  filterStops(filter: StopFilter): () => void {
    this.filters.unshift(filter);
    return () => this.filters.includes(filter) && this.filters.splice(this.filters.indexOf(filter), 1);
  }

  /** Resolves when every stop that GDB has made so far has been reported or dealt with. */
  async settled(): Promise<void> {
    await this.gdb.settle();
    await this.confirming;
  }

  /** Runs `connect`, and returns the stops that it causes or returns instead of reporting them. */
  async holdingStops(connect: () => Promise<Stop | undefined>): Promise<Stop[]> {
    const held = (this.held = [] as Stop[]);
    const release = this.filterStops((stop) => void held.push(stop));
    const given = await connect();
    await this.untilConnected();
    release();
    if (this.status === 'running') this.status = 'loaded';
    return given ? [...held, given] : held;
  }

  /** An attach is answered before its process has stopped, and in non-stop mode each thread stops by itself. */
  async untilConnected(): Promise<void> {
    await this.settled();
    const isHeld = (id: number): boolean => this.held.some(({ thread }) => thread === id || !this.isNonStop);
    while (this.status === 'running' && !this.processes.threadIds.every(isHeld)) {
      await untilAborted(new Promise((resolve) => this.once('confirmed', () => resolve(undefined))));
    }
  }

  /** Reports a stop. Also used for one that a filter held back, or that has no record, as in a core file. */
  report(stop: Stop): void {
    // The console can have resumed it while the filters were at work.
    if (this.gdb.isRunning(stop.thread)) return;
    if (!this.isNonStop) this.stops.clear();
    this.stops.delete(stop.thread);
    this.stops.set(stop.thread, stop);
    this.status = 'stopped';
    this.emit('stopped', stop);
    this.emit('still');
  }

  private handleRunning(thread: number | undefined): void {
    const wasStopped = thread === undefined ? this.status === 'stopped' : this.stops.has(thread);
    for (const held of [this.stops, this.unconfirmed]) {
      if (thread === undefined) held.clear();
      else held.delete(thread);
    }
    if (this.stops.size === 0) this.status = 'running';
    if (wasStopped) this.emit('resumed', thread);
  }

  private handleStopped(record: MiStop): void {
    const exit = explainExit(record);
    if (exit) {
      this.exits.set(this.lastGroupGone ?? '', exit);
      return;
    }
    if (this.isNonStop && !record['thread-id']) this.inTurn(() => this.findStoppedThreads(record));
    else this.noteStop(Number(record['thread-id'] ?? this.thread ?? this.processes.threadIds[0]), record);
  }

  private noteStop(thread: number, record: MiStop): void {
    if (!this.isNonStop) this.unconfirmed.clear();
    this.unconfirmed.set(thread, record);
    this.inTurn(() => this.confirmStop(thread, record));
  }

  /** A silent stop names no thread, as at the end of a call that a breakpoint interrupted earlier. */
  private async findStoppedThreads(record: MiStop): Promise<void> {
    for (const { id, state } of (await this.gdb.send('-thread-info')).threads) {
      const thread = Number(id);
      if (state === 'stopped' && !this.stops.has(thread) && !this.unconfirmed.has(thread))
        this.noteStop(thread, record);
    }
  }

  /** Waits until GDB has run the stop's hooks and commands, which may resume. Then filters and reports the stop. */
  private async confirmStop(thread: number, record: MiStop): Promise<void> {
    const stillHolds = (): boolean => this.unconfirmed.get(thread) === record;
    if (stillHolds()) {
      const unasked = this.untilIdle?.(record);
      const settled = unasked ?? this.gdb.settle();
      if (!unasked) this.emit('confirming', record, thread);
      await settled;
    }
    if ((this.strandedThread !== undefined && (await this.unwindStrandedCall())) || !stillHolds()) return;
    this.unconfirmed.delete(thread);
    let stop: Stop | undefined = explainStop(record, thread);
    for (const filter of [...this.filters]) {
      const filtered = filter(stop);
      stop = filtered instanceof Promise ? await filtered : filtered;
      if (!stop) return;
    }
    this.report(stop);
  }

  private async unwindStrandedCall(): Promise<boolean> {
    const thread = this.strandedThread;
    this.strandedThread = undefined;
    if (thread === undefined || !(await unwindCall(this.gdb, thread))) return false;
    this.unconfirmed.clear();
    this.emit('unwound');
    return true;
  }

  /** The exit status comes in a later record, if at all. After `run`, a new process replaces this one. */
  private handleProcessGone(group: string): void {
    this.lastGroupGone = group;
    this.exits.delete(group);
    for (const held of [this.stops, this.unconfirmed]) {
      for (const thread of held.keys()) if (!this.processes.groupOf(thread)) held.delete(thread);
    }
    this.inTurn(async () => {
      await this.gdb.settle();
      if (this.processes.pids.size > 0) return this.carryOnWithout(group);
      if (this.status === 'ended') return;
      this.status = 'ended';
      // The program's own exit says more than that of a child which outlived it.
      this.emit('exited', this.exits.get('i1') ?? this.exits.get(group));
      this.emit('still');
    });
  }

  /** In all-stop mode, GDB stops the other processes when one exits. The user does not need that stop. */
  private async carryOnWithout(group: string): Promise<void> {
    const [thread] = this.processes.threadIds;
    if (thread === undefined || this.stops.size > 0 || this.unconfirmed.size > 0) return;
    if (this.isNonStop) this.status = 'running';
    else if (this.status === 'stopped') this.report({ reason: 'pause', thread, record: {} });
    else if (this.exits.has(group)) await unlessRefused(this.gdb.send('-exec-continue', [], { thread }));
  }

  private inTurn(work: () => Promise<void>): void {
    // These fail only if GDB has gone, which is reported in its own right.
    const finish = (): void => void this.emit('confirmed');
    this.confirming = this.confirming.then(() => uncancellable(work)).then(finish, finish);
  }
}
