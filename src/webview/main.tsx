import { render } from 'preact';
import type { InspectorState } from '../protocol/inspector.ts';
import { onState, request } from './host.ts';
import { Inspector } from './inspector.tsx';

function show(state: InspectorState): void {
  render(<Inspector state={state} />, document.body);
}

onState(show);
void request('state', null).then(show);
