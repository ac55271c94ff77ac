// Runs in the page before the webview's own script, and gives it what VS Code would.
window.acquireVsCodeApi = () => ({
  postMessage: async (request) => window.postMessage(await window.askHost(request)),
  getState: () => window.storedState,
  setState: window.storeState,
});

const sheet = new CSSStyleSheet();
const variables = Object.entries(window.theme).map(([name, value]) => `--vscode-${name}: ${value};`);
sheet.replaceSync(`:root {
  ${variables.join('\n')}
  color-scheme: dark;
  background: var(--vscode-editor-background);
  font: var(--vscode-font-size) var(--vscode-font-family);
}`);
document.adoptedStyleSheets = [sheet];
