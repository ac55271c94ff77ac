import * as vscode from 'vscode';
import { messageOf } from '../format/errors.ts';
import type { InspectorState, MemoryRange, ReadableRun } from '../protocol/inspector.ts';
import type { Program } from './program.ts';
import type { Programs } from './programs.ts';

/** An expression, kept up to date with a program. When that program ends, it follows the next one. */
export class Inspection implements vscode.Disposable {
  state: InspectorState;
  private readonly changed = new vscode.EventEmitter<InspectorState>();
  readonly onDidChange = this.changed.event;
  private readonly subscription: vscode.Disposable;
  private latestRefresh = 0;

  constructor(
    readonly expression: string,
    private program: Program,
    programs: Programs,
  ) {
    this.state = { expression, program: program.status, revision: 0 };
    this.subscription = programs.onDidChange((changed) => {
      if (changed === this.program || this.program.status === 'ended') this.follow(changed);
    });
    this.follow(program);
  }

  follow(program: Program): void {
    this.program = program;
    void this.refresh();
  }

  read(range: MemoryRange): Promise<ReadableRun[]> {
    return this.program.read(range);
  }

  dispose(): void {
    this.subscription.dispose();
    this.changed.dispose();
  }

  private async refresh(): Promise<void> {
    const revision = ++this.latestRefresh;
    const { expression, program } = this;
    if (program.status !== 'stopped') {
      this.publish({ ...this.state, program: program.status });
      return;
    }
    const outcome = await program.extent(expression).then(
      (extent) => ({ extent }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    if (revision === this.latestRefresh) this.publish({ expression, program: 'stopped', revision, ...outcome });
  }

  private publish(state: InspectorState): void {
    this.state = state;
    this.changed.fire(state);
  }
}
