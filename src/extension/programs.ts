// Tracks the run state and focused frame of each debug session, and sends requests to its adapter.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { SET_FORMAT_REQUEST, type NumberFormat, type SetFormatArguments } from '../protocol/formats.ts';
import type { ProgramState, ProgramStatus } from '../protocol/inspector.ts';
import { TEXT_REQUEST, type TextReply } from '../protocol/text.ts';
import { DEBUG_TYPE } from './servers.ts';

const STATUS_AFTER_EVENT: Partial<Record<string, ProgramStatus>> = {
  stopped: 'stopped',
  continued: 'running',
  exited: 'ended',
  terminated: 'ended',
};
/** The adapter need not send `continued` after these requests. */
const RESUME_REQUESTS = new Set(['continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue']);
const MEMORY_EVENTS = new Set(['memory', 'invalidated']);

/** Shared by all programs, so a view that switches program never sees the same revision twice. */
let lastRevision = 0;

/** The program of one debug session, reached through DAP. */
export class Program {
  state: ProgramState = { status: 'running', run: ++lastRevision, stop: 0, revision: ++lastRevision };
  /** The frame that the user has focused since the latest stop. */
  frameId: number | undefined;
  /** That frame's thread, or else the one that stopped. */
  threadId: number | undefined;
  /** The default number format. */
  format: NumberFormat = 'natural';

  constructor(private readonly session: vscode.DebugSession) {}

  setStatus(status: ProgramStatus): void {
    // A `stopped` event while already stopped only moves the focus, as after `up` in the console.
    const isNewStop = status === 'stopped' && this.state.status !== 'stopped';
    this.state = { ...this.state, status };
    this.frameId = undefined;
    if (status === 'stopped') this.noteChange();
    if (isNewStop) this.state.stop = this.state.revision;
  }

  /** A restart invalidates everything that was read from the old process. */
  noteRestart(): void {
    this.state = { ...this.state, run: ++lastRevision };
    this.setStatus('running');
  }

  /** The first frame after a stop is the editor's choice, so it does not count as a change of focus. */
  setFrame(threadId: number, frameId: number): void {
    if (this.frameId !== undefined) this.state = { ...this.state, focus: ++lastRevision };
    [this.threadId, this.frameId] = [threadId, frameId];
  }

  /** Empty unless the program is stopped. */
  async locals(): Promise<DebugProtocol.Variable[]> {
    try {
      const [locals] = ((await this.request('scopes', {})) as DebugProtocol.ScopesResponse['body']).scopes;
      return (
        (await this.request('variables', {
          variablesReference: locals?.variablesReference,
        })) as DebugProtocol.VariablesResponse['body']
      ).variables;
    } catch {
      return [];
    }
  }

  noteChange(): void {
    this.state = { ...this.state, revision: ++lastRevision };
  }

  /** Sends a request in the focused frame. */
  async request(command: string, args: object): Promise<unknown> {
    return (await this.session.customRequest(command, { ...args, frameId: this.frameId })) as unknown;
  }

  /** Runs a GDB command, and returns what it printed. */
  async command(line: string): Promise<string> {
    return ((await this.request('evaluate', { expression: `-exec ${line}`, context: 'repl' })) as { result: string })
      .result;
  }

  async text(expression: string): Promise<string> {
    return ((await this.request(TEXT_REQUEST, { expression })) as TextReply).text;
  }

  /** Sets the format of one expression or, without one, of all values. */
  async setFormat(format: NumberFormat | undefined, expression?: string): Promise<void> {
    await this.request(SET_FORMAT_REQUEST, { format, expression } satisfies SetFormatArguments);
    if (expression === undefined) this.format = format ?? 'natural';
  }
}

type Message = DebugProtocol.Event | DebugProtocol.Response;

/** Tracks the programs being debugged, and fires `onDidChange` when values in one may have changed. */
export class Programs implements vscode.Disposable {
  private readonly bySessionId = new Map<string, Program>();
  private readonly changed = new vscode.EventEmitter<Program>();
  readonly onDidChange = this.changed.event;

  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, {
      createDebugAdapterTracker: (session) => this.track(session),
    }),
    vscode.debug.onDidChangeActiveStackItem((item) => {
      if (item instanceof vscode.DebugStackFrame) this.focus(item);
    }),
    vscode.debug.onDidTerminateDebugSession((session) => this.forget(session)),
  );

  get active(): Program | undefined {
    const session = vscode.debug.activeDebugSession;
    return session && this.bySessionId.get(session.id);
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private track(session: vscode.DebugSession): vscode.DebugAdapterTracker {
    const program = new Program(session);
    this.bySessionId.set(session.id, program);
    return {
      onWillReceiveMessage: ({ command }: Partial<DebugProtocol.Request>) => {
        if (command !== 'restart') return;
        program.noteRestart();
        this.changed.fire(program);
      },
      onDidSendMessage: (message: Message) => this.observe(program, message, isNonStop(session)),
    };
  }

  private observe(program: Program, message: Message, nonStop: boolean): void {
    if (!('event' in message)) {
      if (message.success && RESUME_REQUESTS.has(message.command) && !nonStop) this.setStatus(program, 'running');
      return;
    }
    const { event } = message;
    const { threadId, allThreadsContinued } = (message.body ?? {}) as Partial<DebugProtocol.ContinuedEvent['body']>;
    // In non-stop mode, the thread in view stays stopped while others run.
    if (event === 'continued' && allThreadsContinued === false && threadId !== program.threadId) return;
    if (event === 'stopped') program.threadId = threadId;
    const status = STATUS_AFTER_EVENT[event];
    if (status) this.setStatus(program, status);
    else if (MEMORY_EVENTS.has(event)) this.noteChange(program);
  }

  private setStatus(program: Program, status: ProgramStatus): void {
    program.setStatus(status);
    this.changed.fire(program);
  }

  private noteChange(program: Program): void {
    program.noteChange();
    this.changed.fire(program);
  }

  private focus({ session, threadId, frameId }: vscode.DebugStackFrame): void {
    const program = this.bySessionId.get(session.id);
    if (!program || program.state.status === 'ended' || program.frameId === frameId) return;
    if (program.state.status === 'running') {
      // Only a stopped thread has frames, so in non-stop mode the user has focused another thread that is still
      // stopped.
      if (!isNonStop(session) || threadId === program.threadId) return;
      program.setStatus('stopped');
    }
    program.setFrame(threadId, frameId);
    this.noteChange(program);
  }

  private forget(session: vscode.DebugSession): void {
    const program = this.bySessionId.get(session.id);
    this.bySessionId.delete(session.id);
    if (program) this.setStatus(program, 'ended');
  }
}

function isNonStop({ configuration }: vscode.DebugSession): boolean {
  return Boolean(configuration.nonStop ?? configuration.gdbNonStop);
}
