// The Break tool: sets watchpoints on bytes.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../format/errors.ts';
import { countOf } from '../../format/numbers.ts';
import { WATCH_REQUEST, type Access, type WatchArguments, type WatchReply } from '../../protocol/watch.ts';
import { askAdapter } from '../host.ts';
import { ErrorMessage } from '../widgets.tsx';
import { settingSelect, type Titles } from './controls.tsx';
import type { ToolProps } from './tool.ts';

const TITLES: Titles<Access> = { write: 'a change', read: 'a read', readWrite: 'any access' };

/** Data breakpoints on the selected bytes. */
export function WatchPanel(props: ToolProps): VNode {
  const { value, selection, revision, canRead, reveal } = props;
  const [access, accessList] = settingSelect(props, 'access', 'Break on', TITLES, 'write');
  const [watches, setWatches] = useState<WatchReply['watches']>([]);
  const [error, setError] = useState<string>();
  const range = selection ?? value;

  const list = async (args: WatchArguments): Promise<void> =>
    setWatches((await askAdapter(WATCH_REQUEST, args)).watches);
  const change = (args: WatchArguments): void => {
    setError(undefined);
    list(args).catch((failure: unknown) => setError(messageOf(failure)));
  };
  // Watchpoints are removed when the program ends.
  useEffect(() => void list({}).catch(() => setWatches([])), [revision, canRead]);

  const messages = new Set(watches.flatMap(({ message }) => message ?? []));
  return (
    <div class="panel">
      <div class="bar">
        {accessList}
        <button disabled={!canRead} onClick={() => change({ add: { ...range, access } })}>
          Break on {selection ? 'the selected' : 'all'} {countOf(range.count, 'byte')}
        </button>
      </div>
      <ErrorMessage message={error} />
      {watches.map(({ id, memoryReference, count, access: watched }) => (
        <div key={id} class="bar">
          <button class="quiet" title="Select them" onClick={() => reveal({ memoryReference, offset: 0, count })}>
            {countOf(count, 'byte')} at {memoryReference}, on {TITLES[watched]}
          </button>
          <button class="quiet" onClick={() => change({ remove: id })}>
            Remove
          </button>
        </div>
      ))}
      {[...messages].map((message) => (
        <p key={message} class="muted" role="status">
          {message}
        </p>
      ))}
    </div>
  );
}
