// The webview's entry point: restores the saved view and renders the inspector.
import { render } from 'preact';
import { messageOf } from '../format/errors.ts';
import type { ProgramState } from '../protocol/inspector.ts';
import { editor, onHostEvent, request } from './host.ts';
import { Inspector } from './inspector.tsx';
import { newView, restoreView } from './saved-view.ts';
import { ErrorMessage } from './widgets.tsx';
import './styles/base.css';
import './styles/grid.css';
import './styles/header.css';

async function start(): Promise<void> {
  const { expression = '', tool, program: atStart } = await request('start', null);
  const stored = editor.getState();
  const initial = stored === undefined ? newView(expression, tool) : restoreView(stored);
  const show = (program: ProgramState): void =>
    render(<Inspector initial={initial} program={program} />, document.body);
  onHostEvent('program', show);
  show(atStart);
}

start().catch((error: unknown) => {
  render(<ErrorMessage message={messageOf(error)} />, document.body);
});
