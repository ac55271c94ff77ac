// The language server for GDB scripts: connects LSP requests to the features.
import { TextDocument } from 'vscode-languageserver-textdocument';
import {
  CodeActionKind,
  createConnection,
  MessageType,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type Position,
  type ServerCapabilities,
  type TextDocumentIdentifier,
} from 'vscode-languageserver/node';
import { Analysis } from './analysis.ts';
import { KnownCommands } from './built-in-commands.ts';
import { completion, signatureHelp } from './features/completion.ts';
import { diagnostics, quickFixes } from './features/diagnostics.ts';
import { hover } from './features/hover.ts';
import { definition, prepareRename, references, rename } from './features/navigation.ts';
import { folding, formatting, outline } from './features/structure.ts';
import { pathOf, type Script } from './script.ts';
import { Workspace } from './workspace.ts';

/** Keystrokes that come faster than this are checked together. */
const TYPING_PAUSE_MS = 100;

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: TextDocumentSyncKind.Incremental,
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  completionProvider: { triggerCharacters: ['$', '/'] },
  definitionProvider: true,
  documentFormattingProvider: true,
  documentSymbolProvider: true,
  foldingRangeProvider: true,
  hoverProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  signatureHelpProvider: { triggerCharacters: ['(', ','] },
};

interface Settings {
  gdbPath?: unknown;
}

interface Params {
  textDocument: TextDocumentIdentifier;
  position?: Position;
}

export function serveLsp(defaultGdb: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const workspace = new Workspace(() => documents.all());
  const commands = new KnownCommands(defaultGdb, (message) => {
    void connection.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message });
  });
  let scanned = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;

  /** The document may change while GDB is being asked, so it is read only afterwards. */
  async function analyse<T>(uri: string, use: (analysis: Analysis, document: TextDocument) => T): Promise<T | null> {
    const [builtIn] = await Promise.all([commands.get(), scanned]);
    const document = documents.get(uri);
    const script = document && workspace.scriptOf(document);
    return script ? use(Analysis.of(script, workspace.sources(), builtIn), document) : null;
  }

  const atCursor =
    <P extends Params, T>(feature: (analysis: Analysis, offset: number, params: P) => T) =>
    (params: P) =>
      analyse(params.textDocument.uri, (analysis, document) =>
        feature(analysis, params.position ? document.offsetAt(params.position) : 0, params),
      );

  function withSyntax<T>({ textDocument }: Params, feature: (script: Script) => T): T | null {
    const document = documents.get(textDocument.uri);
    return document ? feature(workspace.scriptOf(document)) : null;
  }

  /** Rechecks every open script, since one may define what another uses. */
  function checkSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const uri of documents.keys()) {
        analyse(uri, (analysis, { version }) =>
          connection.sendDiagnostics({ uri, version, diagnostics: diagnostics(analysis) }),
        ).catch((error: unknown) => connection.console.error(`Cannot check ${uri}: ${String(error)}`));
      }
    }, TYPING_PAUSE_MS);
  }

  function configure(settings: Settings | null | undefined): void {
    if (typeof settings?.gdbPath === 'string') commands.gdbPath = settings.gdbPath || defaultGdb;
  }

  connection.onInitialize((params) => {
    configure(params.initializationOptions as Settings | undefined);
    const { rootUri } = params as { rootUri: string | null };
    const roots = params.workspaceFolders?.map(({ uri }) => uri) ?? [rootUri ?? ''];
    workspace.folders = roots.flatMap((uri) => pathOf(uri) ?? []);
    scanned = workspace.scan();
    return { capabilities: CAPABILITIES, serverInfo: { name: 'giantword' } };
  });
  connection.onDidChangeConfiguration(({ settings }) => {
    configure((settings as { giantword?: Settings } | null)?.giantword);
    checkSoon();
  });
  connection.onDidChangeWatchedFiles(() => {
    scanned = workspace.scan();
    checkSoon();
  });
  documents.onDidChangeContent(checkSoon);
  documents.onDidClose(({ document: { uri } }) => {
    workspace.forget(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    checkSoon();
  });

  connection.onCompletion(atCursor(completion));
  connection.onHover(atCursor(hover));
  connection.onSignatureHelp(atCursor(signatureHelp));
  connection.onDefinition(atCursor(definition));
  connection.onReferences(
    atCursor((analysis, at, { context }) => references(analysis, at, context.includeDeclaration)),
  );
  connection.onPrepareRename(atCursor(prepareRename));
  connection.onRenameRequest(atCursor((analysis, at, { newName }) => rename(analysis, at, newName)));
  connection.onDocumentSymbol(atCursor(outline));
  connection.onFoldingRanges((params) => withSyntax(params, folding));
  connection.onDocumentFormatting((params) => withSyntax(params, (script) => formatting(script, params.options)));
  connection.onCodeAction(({ textDocument, range: { start, end } }) =>
    analyse(textDocument.uri, (analysis, document) =>
      quickFixes(analysis, { start: document.offsetAt(start), end: document.offsetAt(end) }),
    ),
  );
  documents.listen(connection);
  connection.listen();
}
