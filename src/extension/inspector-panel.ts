import * as vscode from 'vscode';
import { messageOf } from '../format/errors.ts';
import type { HostMessage, HostMethod, ParamsOf, ResultOf, WebviewRequest } from '../protocol/inspector.ts';
import type { Inspection } from './inspection.ts';

type Handlers = { [Method in HostMethod]: (params: ParamsOf<Method>) => ResultOf<Method> | Promise<ResultOf<Method>> };

/** Shows an inspection in a webview and answers that webview's requests. Closing the panel ends the inspection. */
export function createInspectorPanel(
  inspection: Inspection,
  extensionUri: vscode.Uri,
  column: vscode.ViewColumn,
): vscode.WebviewPanel {
  const assets = vscode.Uri.joinPath(extensionUri, 'dist', 'webview');
  const panel = vscode.window.createWebviewPanel('giantword.inspector', `Memory: ${inspection.expression}`, column, {
    enableScripts: true,
    localResourceRoots: [assets],
    retainContextWhenHidden: true,
  });
  const { webview } = panel;
  const handlers: Handlers = { state: () => inspection.state, read: (range) => inspection.read(range) };
  const post = (message: HostMessage): void => void webview.postMessage(message);

  const subscriptions = vscode.Disposable.from(
    inspection,
    inspection.onDidChange((state) => post({ kind: 'state', state })),
    webview.onDidReceiveMessage((request: WebviewRequest) => answer(handlers, request).then(post)),
  );
  panel.onDidDispose(() => void subscriptions.dispose());
  webview.html = page(webview, assets);
  return panel;
}

async function answer<Method extends HostMethod>(
  handlers: Handlers,
  { id, method, params }: WebviewRequest<Method>,
): Promise<HostMessage> {
  try {
    return { kind: 'result', id, result: await handlers[method](params) };
  } catch (error) {
    return { kind: 'failure', id, message: messageOf(error) };
  }
}

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${asset('inspector.css')}">
    <script defer nonce="${nonce}" src="${asset('main.js')}"></script>
  </head>
  <body></body>
</html>`;
}
