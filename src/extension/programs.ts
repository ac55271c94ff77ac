import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { ProgramStatus } from '../protocol/inspector.ts';
import { DEBUG_TYPE } from './adapter.ts';
import { Program } from './program.ts';

type Message = DebugProtocol.Event | DebugProtocol.Response;

const STATUS_AFTER_EVENT: Partial<Record<string, ProgramStatus>> = {
  stopped: 'stopped',
  continued: 'running',
  exited: 'ended',
  terminated: 'ended',
};
/** The adapter need not send `continued` after these requests. */
const RESUME_REQUESTS = new Set(['continue', 'next', 'stepIn', 'stepOut', 'stepBack', 'reverseContinue']);
const MEMORY_EVENTS = new Set(['memory', 'invalidated']);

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
