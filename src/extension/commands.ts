import * as vscode from 'vscode';
import type { Inspectors } from './inspectors.ts';
import type { Programs } from './programs.ts';
import { registerEvaluatableExpressions, registerHover, selectedExpression } from './source-expressions.ts';
import type { VariableContext } from './value-commands.ts';

const INSPECT = 'giantword.inspectMemory';

export function registerCommands(programs: Programs, inspectors: Inspectors): vscode.Disposable {
  async function inspect(given?: string, tool?: string): Promise<void> {
    const program = programs.active;
    if (!program) {
      void vscode.window.showErrorMessage('There is no program to inspect. Start a Giantword debug session first.');
      return;
    }
    const expression = (given ?? (await askForExpression()))?.trim();
    if (expression) inspectors.open(expression, program, tool);
  }

  return vscode.Disposable.from(
    registerHover(programs, INSPECT),
    registerEvaluatableExpressions(),
    vscode.commands.registerTextEditorCommand(
      'giantword.inspectSelection',
      (editor) => void inspect(selectedExpression(editor)),
    ),
    vscode.commands.registerCommand(INSPECT, (argument: unknown) =>
      inspect(typeof argument === 'string' ? argument : undefined),
    ),
    vscode.commands.registerCommand('giantword.whatPointsHere', (context?: Partial<VariableContext>) =>
      inspect(context?.variable?.evaluateName ?? context?.variable?.name, 'referrers'),
    ),
    vscode.commands.registerCommand('giantword.inspectVariable', ({ variable }: VariableContext) =>
      inspect(variable.evaluateName ?? variable.name),
    ),
  );
}

function askForExpression(): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: 'Inspect Memory',
    prompt: 'A variable, a pointer, a register or an address. Giantword works out the length.',
    placeHolder: 'buffer, node->next, $rdi, 0x7ffff7dd0000',
    ignoreFocusOut: true,
  });
}
