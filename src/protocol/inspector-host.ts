// The host's half of an inspector, apart from the editor, so that a browser test can be its editor too.
import { messageOf } from '../format/errors.ts';
import { ADAPTER_COMMANDS } from './adapter-requests.ts';
import type { HostMessage, HostMethod, ParamsOf, ProgramState, ResultOf, WebviewRequest } from './inspector.ts';
import { EXPORT_REQUEST, LOAD_REQUEST, type TransferReply } from './jobs.ts';

/** What the host needs of the editor around it. */
export interface Surroundings {
  expression: string | undefined;
  tool?: string;
  program(): ProgramState;
  /** Adds the focused frame to the arguments. */
  askAdapter(command: string, args: object): Promise<unknown>;
  showing(expression: string): void;
  history(added: string | null): Promise<string[]>;
  openSource(path: string, line: number): Promise<void>;
  copy(text: string): Promise<void>;
  chooseFileToSave(suggestedName: string): Promise<string | undefined>;
  chooseFileToOpen(): Promise<string | undefined>;
}

type Handlers = { [Method in HostMethod]: (params: ParamsOf<Method>) => ResultOf<Method> | Promise<ResultOf<Method>> };

function handlersIn(editor: Surroundings): Handlers {
  const transfer = async (command: string, args: object, path: string | undefined): Promise<TransferReply | null> =>
    path === undefined ? null : ((await editor.askAdapter(command, { ...args, path })) as TransferReply);
  return {
    start: () => ({ expression: editor.expression, tool: editor.tool, program: editor.program() }),
    adapter({ command, args }) {
      if (!Object.hasOwn(ADAPTER_COMMANDS, command)) throw new Error(`The inspector may not send "${command}".`);
      return editor.askAdapter(command, args) as Promise<never>;
    },
    showing(expression) {
      editor.showing(expression);
      return null;
    },
    history: (added) => editor.history(added),
    openSource: ({ path, line }) => editor.openSource(path, line).then(() => null),
    copy: (text) => editor.copy(text).then(() => null),
    export: async ({ suggestedName, ...args }) =>
      transfer(EXPORT_REQUEST, args, await editor.chooseFileToSave(suggestedName)),
    load: async (args) => transfer(LOAD_REQUEST, args, await editor.chooseFileToOpen()),
  };
}

export async function answerWebview<Method extends HostMethod>(
  editor: Surroundings,
  { id, method, params }: WebviewRequest<Method>,
): Promise<HostMessage> {
  try {
    return { kind: 'result', id, result: await handlersIn(editor)[method](params) };
  } catch (error) {
    return { kind: 'failure', id, message: messageOf(error) };
  }
}

export function inspectorPage(urlOf: (asset: string) => string, styleSource: string): string {
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; style-src ${styleSource}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <title>Memory inspector</title>
    <link rel="stylesheet" href="${urlOf('main.css')}">
    <script defer nonce="${nonce}" src="${urlOf('main.js')}"></script>
  </head>
  <body></body>
</html>`;
}
