import type { VNode } from 'preact';
import type { InspectorState } from '../protocol/inspector.ts';
import { Header } from './header.tsx';
import { MemoryTable } from './memory-table.tsx';

export function Inspector({ state }: { state: InspectorState }): VNode {
  const { extent, error, program, revision } = state;
  return (
    <main class={`inspector ${program}`}>
      <Header state={state} />
      {error !== undefined && (
        <p class="error" role="alert">
          {error}
        </p>
      )}
      {extent && <MemoryTable extent={extent} revision={revision} canRead={program === 'stopped'} />}
    </main>
  );
}
