import type { DebugProtocol } from '@vscode/debugprotocol';
import type * as vscode from 'vscode';
import { SET_FORMAT_REQUEST, type NumberFormat, type SetFormatArguments } from '../protocol/formats.ts';
import type { ProgramState, ProgramStatus } from '../protocol/inspector.ts';
import { TEXT_REQUEST, type TextReply } from '../protocol/text.ts';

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
