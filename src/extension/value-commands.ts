// The commands that change a value's number format or open it as text.
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { messageOf } from '../format/errors.ts';
import { NUMBER_FORMATS, type NumberFormat } from '../protocol/formats.ts';
import type { Program, Programs } from './programs.ts';

const EXAMPLES: Record<NumberFormat, string> = {
  natural: "GDB's own way",
  hex: '0x2a',
  decimal: '42',
  binary: '0b101010',
  octal: '052',
  character: "42 '*'",
};

const SCHEME = 'giantword-text';

/** What the Variables and Watch panes hand to the commands of their context menus. */
export interface VariableContext {
  variable: DebugProtocol.Variable;
}

/** The commands that change how values are shown. */
export function registerValueCommands(programs: Programs): vscode.Disposable {
  const documents = new TextDocuments();
  const command = (name: string, run: (program: Program, expression?: string) => Promise<void>): vscode.Disposable =>
    vscode.commands.registerCommand(name, async (context?: Partial<VariableContext>) => {
      try {
        if (!programs.active) throw new Error('Start a Giantword debug session first.');
        await run(programs.active, context?.variable?.evaluateName);
      } catch (error) {
        void vscode.window.showErrorMessage(messageOf(error));
      }
    });

  return vscode.Disposable.from(
    documents,
    command('giantword.toggleHex', (program) => program.setFormat(program.format === 'hex' ? 'natural' : 'hex')),
    command('giantword.formatAll', (program) => chooseFormat(program)),
    command('giantword.formatVariable', chooseFormat),
    command('giantword.openAsText', async (program, given) => {
      const expression = given ?? (await vscode.window.showInputBox({ title: 'Open as Text', prompt: 'A string' }));
      if (expression) await documents.show(expression, await program.text(expression));
    }),
  );
}

async function chooseFormat(program: Program, expression?: string): Promise<void> {
  const items: (vscode.QuickPickItem & { format?: NumberFormat })[] = NUMBER_FORMATS.map((format) => ({
    format,
    label: format.charAt(0).toUpperCase() + format.slice(1),
    description: EXAMPLES[format],
  }));
  if (expression) items.push({ label: 'Inherit', description: 'as its parent, or as all values' });
  const choice = await vscode.window.showQuickPick(items, { title: `Format of ${expression ?? 'all values'}` });
  if (choice) await program.setFormat(choice.format, expression);
}

/** Read-only tabs for text from the program. Each is a snapshot, and closes without a prompt to save. */
class TextDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private nextId = 1;

  private readonly subscriptions = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => this.texts.get(query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query)),
  );

  async show(title: string, text: string): Promise<void> {
    const query = String(this.nextId++);
    this.texts.set(query, text);
    // The tab shows what follows the last slash.
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${title.replaceAll('/', '∕')}`, query });
    await vscode.commands.executeCommand('vscode.open', uri, { preview: false });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
