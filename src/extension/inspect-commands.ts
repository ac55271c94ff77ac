// The commands that open the memory inspector.
import * as vscode from 'vscode';
import type { Inspectors } from './inspectors.ts';
import type { Program, Programs } from './programs.ts';
import { registerEvaluatableExpressions, registerHover, selectedExpression } from './source-expressions.ts';
import type { VariableContext } from './value-commands.ts';

const INSPECT = 'giantword.inspectMemory';

export function registerInspectCommands(programs: Programs, inspectors: Inspectors): vscode.Disposable {
  async function inspect(given?: string, tool?: string): Promise<void> {
    const program = programs.active;
    if (!program) {
      void vscode.window.showErrorMessage('There is no program to inspect. Start a Giantword debug session first.');
      return;
    }
    const expression = (given ?? (await askForExpression(program)))?.trim();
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

/** A quick pick that lists the locals and also accepts any typed expression. */
function askForExpression(program: Program): Promise<string | undefined> {
  const prompt = Object.assign(vscode.window.createQuickPick(), {
    title: 'Inspect Memory',
    placeholder: 'A variable, a pointer, a register or an address: node->next, $rdi, 0x7ffff7dd0000',
    ignoreFocusOut: true,
  });
  let locals: vscode.QuickPickItem[] = [];
  const list = (): void => {
    const typed = prompt.value.trim();
    const own = locals.find(({ label }) => label === typed) ?? { label: typed };
    prompt.items = typed ? [{ ...own, alwaysShow: true }, ...locals.filter((local) => local !== own)] : locals;
  };
  void program.locals().then((variables) => {
    locals = variables.flatMap(({ evaluateName: label, value }) => (label ? { label, description: value } : []));
    list();
  });
  prompt.onDidChangeValue(list);
  prompt.show();
  return new Promise<string | undefined>((resolve) => {
    // Enter can come before the list has caught up with the last key.
    prompt.onDidAccept(() => {
      const chosen = prompt.activeItems[0];
      resolve(
        chosen && locals.includes(chosen) && chosen.label.includes(prompt.value.trim()) ? chosen.label : prompt.value,
      );
    });
    prompt.onDidHide(() => resolve(undefined));
  }).finally(() => prompt.dispose());
}
