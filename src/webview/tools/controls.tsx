// The parts that every tool's panel is made of.
import type { ComponentChildren, VNode } from 'preact';
import type { JobState } from './job-slot.ts';
import type { ToolProps } from './tool.ts';

/** A select's options: each saved name, and its displayed title. */
export type Titles<Name extends string> = Record<Name, string>;

/** Returns a saved setting, which is a key of `titles`, and the select that changes it. */
export function settingSelect<Name extends string>(
  { settings, changeSettings }: ToolProps,
  key: string,
  label: string,
  titles: Titles<Name>,
  fallback: NoInfer<Name>,
): [chosen: Name, list: VNode] {
  const names = Object.keys(titles) as Name[];
  const chosen = names.find((name) => name === settings[key]) ?? fallback;
  const list = (
    <select
      key={key}
      aria-label={label}
      title={label}
      value={chosen}
      onChange={({ currentTarget }) => changeSettings({ [key]: currentTarget.value })}
    >
      {names.map((name) => (
        <option key={name} value={name}>
          {titles[name]}
        </option>
      ))}
    </select>
  );
  return [chosen, list];
}

export function titled<Name extends string>(
  names: readonly Name[],
  titleOf = (name: Name): string => name,
): Titles<Name> {
  return Object.fromEntries(names.map((name) => [name, titleOf(name)])) as Titles<Name>;
}

export function ErrorMessage({ message }: { message: string | undefined }): VNode | null {
  if (message === undefined) return null;
  return (
    <p class="error" role="alert">
      {message}
    </p>
  );
}

interface JobStatusProps {
  state: JobState<unknown>;
  cancel: () => void;
  /** What to say once it is done. */
  children: ComponentChildren;
}

export function JobStatus({ state: { job, progress, error, wasCancelled }, cancel, children }: JobStatusProps): VNode {
  if (error !== undefined) return <ErrorMessage message={error} />;
  return (
    <div class="job">
      <span role="status" class="muted">
        {wasCancelled ? 'Cancelled.' : job === undefined ? children : 'Working…'}
      </span>
      {progress && <progress aria-label="Progress" value={progress.done} max={progress.total} />}
      {progress && (
        <button type="button" class="quiet" onClick={cancel}>
          Cancel
        </button>
      )}
    </div>
  );
}
