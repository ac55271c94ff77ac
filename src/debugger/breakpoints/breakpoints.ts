// Keeps the user's breakpoints in step with GDB.
import { EventEmitter } from 'node:events';
import { messageOf } from '../../format/errors.ts';
import { inBackground, uncancellable } from '../../mi/cancellation.ts';
import type { MiBreakpoint } from '../../mi/schema/breakpoints.ts';
import type { Debugger } from '../debugger.ts';
import type { Stop } from '../stop.ts';
import type { Evaluator } from './adapter-conditions.ts';
import { boundLocation, isSameSpec, NotYetError, update, type Breakpoint, type BreakpointSpec } from './breakpoint.ts';
import type { Hardware } from './hardware.ts';
import { Hits, withHits } from './hits.ts';
import { Inserter } from './inserter.ts';
import { DataChanges } from './watchpoints.ts';

const NOT_STARTED = 'The program has not been loaded yet.';

/** Breakpoints can be set before GDB starts, and survive a restart. */
export class Breakpoints extends EventEmitter<{ new: [Breakpoint]; changed: [Breakpoint]; removed: [Breakpoint] }> {
  /** Resolves when the changes asked for so far have been made. */
  settled: Promise<unknown> = Promise.resolve();

  private readonly groups = new Map<string, Breakpoint[]>();
  /**
   * Those that scripts made before the run. Kept apart, so that the editor's first list for a file cannot remove them.
   */
  private unannounced: Breakpoint[] | undefined;
  private connection: { inserter: Inserter; changes: DataChanges; isLoaded: boolean } | undefined;
  private nextId = 1;
  private changesUnderWay = 0;

  /** `groupOfFile` gives the group under which the editor lists the breakpoints of a file that GDB names. */
  constructor(
    private readonly groupOfFile: (path: string) => string,
    private readonly evaluator: Evaluator,
  ) {
    super();
  }

  get hardware(): Hardware {
    if (!this.connection) throw new Error('No program is being debugged.');
    return this.connection.inserter.hardware;
  }

  get isChanging(): boolean {
    return this.changesUnderWay > 0;
  }

  group(name: string): Breakpoint[] {
    return this.groups.get(name) ?? [];
  }

  /** Replaces a group, such as one file's breakpoints, with `specs`. An unchanged one keeps its id and hit count. */
  reconcile(group: string, specs: BreakpointSpec[]): Promise<Breakpoint[]> {
    return this.enqueue(async () => {
      const unwanted = new Set(this.groups.get(group));
      const wanted = specs.map((spec) => {
        const kept = [...unwanted].find((old) => isSameSpec(old.spec, spec));
        return kept && unwanted.delete(kept) ? kept : this.create(spec);
      });
      this.groups.set(group, wanted);
      const missing = wanted.filter(({ reported }) => !reported);
      await this.apply(missing, [...unwanted]);
      return wanted;
    });
  }

  /** Listens to a new GDB, before it has run any of the user's scripts. */
  follow(debug: Debugger): void {
    const { gdb, run } = debug;
    const inserter: Inserter = new Inserter(debug, this.evaluator, () => this.replaceStale(inserter));
    const changes = new DataChanges(gdb);
    const hits = new Hits(gdb, (number) => this.withNumber(number));
    this.connection = { inserter, changes, isLoaded: false };
    this.unannounced = [];

    const onRecord: typeof gdb.onRecord = (name, listener) =>
      gdb.onRecord(name, (fields) => this.connection?.inserter === inserter && listener(fields));
    onRecord('breakpoint-created', ({ bkpt }) => inserter.watchpoints.isInserting || this.adopt(bkpt, inserter));
    onRecord('breakpoint-deleted', ({ id }) => this.drop(this.withNumber(id)));
    onRecord('breakpoint-modified', ({ bkpt }) => {
      const breakpoint = this.withNumber(bkpt.number);
      if (!breakpoint) return;
      hits.notice(breakpoint, bkpt);
      if (update(breakpoint, bkpt)) this.emitIfAnnounced('changed', breakpoint);
    });
    onRecord('running', () => this.connection?.isLoaded && this.announce());

    const remember = (): Promise<unknown> => Promise.all(this.all().map((each) => changes.remember(each)));
    debug.on('changed', () => this.enqueueInBackground(remember));
    const findCauses = async (stop: Stop): Promise<Stop | undefined> => {
      const causes: Breakpoint[] = [];
      const conditionErrors: string[] = [];
      for (const breakpoint of hits.of(stop)) {
        let conditionError = breakpoint.isEvaluatedByAdapter ? undefined : hits.conditionErrorOf(stop, breakpoint);
        const counts = await inserter.adapterConditions
          .test(breakpoint, stop.thread)
          .catch((error: unknown) => (conditionError = messageOf(error)));
        if (counts) causes.push(breakpoint);
        if (conditionError) conditionErrors.push(this.noteConditionError(breakpoint, conditionError));
      }
      if (causes.length === 0 && hits.of(stop).length > 0 && stop.reason !== 'exception')
        return debug.control.motions.resumeMotion(stop);
      const description = stop.description ?? conditionErrors[0] ?? (await changes.describe(stop.record, causes));
      await Promise.all([...causes.map((each) => inserter.rearm(each)), remember()]);
      return withHits({ ...stop, description }, causes);
    };
    run.filterStops((stop) => {
      const isPlainStep = stop.reason === 'step' && hits.of(stop).length === 0 && !this.all().some(isData);
      return isPlainStep ? stop : findCauses(stop);
    });
    const waiting = (): Breakpoint[] => this.all().filter(({ isWaiting }) => isWaiting);
    run.on('stopped', () => {
      this.announce();
      // A change that is under way may yet leave one waiting.
      if (this.isChanging || waiting().length > 0) this.enqueueInBackground(() => this.place(waiting()));
    });
  }

  /** Sets every breakpoint in the GDB that is being followed, once it has loaded the program. */
  connect(): Promise<void> {
    return this.enqueue(async () => {
      if (this.connection) this.connection.isLoaded = true;
      await this.place(this.all().filter(({ reported }) => !reported));
    });
  }

  disconnect(): void {
    this.connection = this.unannounced = undefined;
    for (const breakpoint of this.all()) {
      breakpoint.reported = undefined;
      if (breakpoint.isTransient) this.drop(breakpoint);
    }
  }

  private all(): Breakpoint[] {
    return ([] as Breakpoint[]).concat(...this.groups.values(), this.unannounced ?? []);
  }

  private withNumber(number: string): Breakpoint | undefined {
    return this.all().find(({ reported }) => reported?.number === number);
  }

  private create(spec: BreakpointSpec): Breakpoint {
    return { id: this.nextId++, spec, condition: spec.condition, problem: NOT_STARTED };
  }

  /** Starts tracking a breakpoint that the console or a script created. */
  private adopt(reported: MiBreakpoint, { hardware }: Inserter): void {
    const isTemporary = reported.disp === 'del';
    // This is how GDB itself stops at `main`.
    if (isTemporary && reported['original-location']?.startsWith('-qualified ')) return;
    const breakpoint = this.create({ place: placeOf(reported) });
    // A script that made one before the start will make it again.
    breakpoint.isTransient =
      isTemporary || !boundLocation(reported)?.fullname || reported.type !== 'breakpoint' || !!this.unannounced;
    update(breakpoint, reported);
    if (this.unannounced) this.unannounced.push(breakpoint);
    else this.addToGroup(breakpoint);

    this.enqueueInBackground(async () => {
      breakpoint.defect = await hardware.checkAdopted(reported);
      if (breakpoint.reported && update(breakpoint, breakpoint.reported)) this.emitIfAnnounced('changed', breakpoint);
    });
  }

  /** Notes on the breakpoint why its condition could not be evaluated. Returns a description for the stop. */
  private noteConditionError(breakpoint: Breakpoint, conditionError: string): string {
    breakpoint.note = `${conditionError.replace(/ \(evaluating .*\)$/s, '')} (in the condition "${breakpoint.condition ?? ''}")`;
    this.emitIfAnnounced('changed', breakpoint);
    return `a condition that cannot be evaluated: ${breakpoint.note}`;
  }

  private announce(): void {
    const early = this.unannounced ?? [];
    this.unannounced = undefined;
    for (const breakpoint of early) this.addToGroup(breakpoint);
  }

  /** An adopted breakpoint joins its file's group, since the editor will list it among that file's. */
  private addToGroup(breakpoint: Breakpoint): void {
    const { place } = breakpoint.spec;
    const group = place.kind === 'line' ? this.groupOfFile(place.path) : '';
    this.groups.set(group, [...this.group(group), breakpoint]);
    this.emit('new', breakpoint);
  }

  private drop(breakpoint: Breakpoint | undefined): void {
    if (!breakpoint) return;
    this.emitIfAnnounced('removed', breakpoint);
    const others = (members: Breakpoint[]): Breakpoint[] => members.filter((each) => each !== breakpoint);
    for (const [group, members] of this.groups) this.groups.set(group, others(members));
    this.unannounced &&= others(this.unannounced);
  }

  private emitIfAnnounced(event: 'changed' | 'removed', breakpoint: Breakpoint): void {
    if (!this.unannounced?.includes(breakpoint)) this.emit(event, breakpoint);
  }

  /** Runs changes one at a time and without cancellation, since half a change would leave GDB out of step. */
  private enqueue<T>(change: () => Promise<T>): Promise<T> {
    const result = this.settled.then(() => uncancellable(change));
    const finish = (): number => this.changesUnderWay--;
    this.changesUnderWay++;
    this.settled = result.then(finish, finish);
    return result;
  }

  private enqueueInBackground(change: () => Promise<unknown>): void {
    inBackground(() => this.enqueue(change));
  }

  /** Inserts breakpoints outside any request of the editor's, and reports the results as events. */
  private async place(breakpoints: Breakpoint[]): Promise<void> {
    const problems = breakpoints.map(({ problem }) => problem);
    await this.apply(breakpoints, []);
    breakpoints.forEach(
      (each, index) => (!each.problem || each.problem !== problems[index]) && this.emit('changed', each),
    );
  }

  /** Bypasses the queue, because the change at its head may be waiting for the stop that calls this. */
  private async replaceStale(inserter: Inserter): Promise<void> {
    for (const breakpoint of this.all()) {
      if (!(await inserter.deleteIfStale(breakpoint))) continue;
      await insert(inserter, breakpoint);
      this.emit('changed', breakpoint);
    }
  }

  private async apply(added: Breakpoint[], removed: Breakpoint[]): Promise<void> {
    const { connection } = this;
    if (!connection?.isLoaded || added.length + removed.length === 0) return;
    const { inserter, changes } = connection;
    const work = async (): Promise<void> => {
      // New ones go in first, so that a running program cannot slip past a breakpoint that is only being edited.
      await Promise.all(added.filter((each) => !isData(each)).map((each) => insert(inserter, each)));
      for (const each of added.filter(isData)) await insert(inserter, each).then(() => changes.remember(each));
      await Promise.all(removed.map((each) => inserter.delete(each)));
    };
    if (!added.some(isData)) return inserter.debug.whileAcceptingCommands(work);
    // A watchpoint takes effect only at a resume, so pause for it. The hardware check may pause too, so it runs first.
    await inserter.hardware.fault();
    await inserter.debug.control.whileStopped(work);
  }
}

function isData({ spec }: Breakpoint): boolean {
  return spec.place.kind === 'data';
}

async function insert(inserter: Inserter, breakpoint: Breakpoint): Promise<void> {
  try {
    update(breakpoint, await inserter.insert(breakpoint));
    breakpoint.isWaiting = false;
  } catch (error) {
    breakpoint.problem = messageOf(error);
    breakpoint.isWaiting = error instanceof NotYetError;
  }
}

function placeOf(reported: MiBreakpoint): BreakpointSpec['place'] {
  const { type, what = '' } = reported;
  if (type?.endsWith('watchpoint')) return { kind: 'data', watched: { expression: what }, access: 'write' };
  const { fullname: path = '', line = 0 } = boundLocation(reported) ?? {};
  return { kind: 'line', path, line: Number(line) };
}
