// The Fields tool: shows the value as an editable tree.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { parseAddress } from '../../format/numbers.ts';
import { FIELDS_IN_PAGE, FIELDS_REQUEST, type Field, type FieldsArguments } from '../../protocol/memory.ts';
import { askAdapter, useLatest } from '../host.ts';
import { toSpan } from '../subject.ts';
import { ErrorMessage, ValueEditor } from '../widgets.tsx';
import { indexAfterKey, LIST_STEPS } from './controls.tsx';
import type { ToolProps } from './tool.ts';

/** A field, or a row that turns to another page of a long array. */
type TreeRow = { path: number[] } & ({ field: Field } | { page: number; title: string });

/** Maps the path of each expanded field to the index of its first displayed child. */
type Opened = Partial<Record<string, number>>;

interface Tree {
  rows: TreeRow[];
  opened: Opened;
  /** The innermost field under the cursor. */
  found?: string;
}

/** The value as a tree. A click selects a field's bytes, and the grid's cursor selects the field. */
export function FieldsPanel({ value, selection, source, revision, canRead, reveal, editing }: ToolProps): VNode {
  const [opened, setOpened] = useState<Opened>({});
  const [chosen, setChosen] = useState<{ key: string; selection: string }>();
  const [isEditing, setEditing] = useState(false);
  const list = useRef<HTMLDivElement>(null);
  const selectionKey = JSON.stringify(selection ?? null);
  const origin = parseAddress(value.memoryReference) ?? 0n;
  // A selection that was made here already has its field.
  const isOwn = chosen?.selection === selectionKey;
  const cursor =
    selection && !isOwn ? Number(toSpan(selection.memoryReference, selection.offset, 0).from - origin) : undefined;
  const request = { ...value, ...source };
  const tree = useLatest(canRead ? [revision, request, opened, cursor] : undefined, () =>
    loadTree(request, opened, cursor),
  );
  const { rows = [], found } = tree.value ?? {};
  const keyOf = (row: TreeRow): string => ('field' in row ? row.path.join() : `${row.path.join()} ${row.title}`);
  const active = rows.findIndex((row) => keyOf(row) === (isOwn ? chosen.key : found));
  useEffect(() => list.current?.children[active]?.scrollIntoView({ block: 'nearest' }), [active, rows]);

  function choose(row: TreeRow | undefined, isOpen?: boolean): void {
    if (!row) return;
    const all = { ...tree.value?.opened };
    if (!('field' in row)) all[row.path.join()] = row.page;
    else if (isOpen !== undefined && row.field.hasFields) all[row.path.join()] = isOpen ? 0 : undefined;
    setOpened(all);
    setEditing(false);
    const span = 'field' in row ? toSpan(value.memoryReference, row.field.offset, row.field.length) : undefined;
    setChosen({
      key: keyOf(row),
      selection: span
        ? JSON.stringify(reveal({ ...value, offset: Number(span.from - origin), count: Number(span.to - span.from) }))
        : selectionKey,
    });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target instanceof HTMLInputElement || event.altKey) return;
    const index = indexAfterKey(event, active, rows.length, LIST_STEPS);
    const row = rows[index ?? active];
    if (index !== undefined && row && !('field' in row)) setChosen({ key: keyOf(row), selection: selectionKey });
    else if (index !== undefined) choose(row);
    else if (event.key === 'ArrowRight' || event.key === 'ArrowLeft') choose(row, event.key === 'ArrowRight');
    else if (event.key === 'Enter' || event.key === 'F2') activate(row);
  }

  function activate(row: TreeRow | undefined): void {
    const isLeaf = row && 'field' in row && (!row.field.hasFields || row.field.value?.endsWith('"'));
    choose(row, isLeaf ? undefined : true);
    editing.dismissError();
    setEditing(!!isLeaf && row.field.expression !== undefined);
  }

  async function finish({ offset, length, expression = '' }: Field, text: string | undefined): Promise<void> {
    if (
      text !== undefined &&
      !(await editing.writeField(toSpan(value.memoryReference, offset, length), expression, text))
    )
      return;
    editing.dismissError();
    setEditing(false);
    list.current?.focus();
  }

  if (tree.error !== undefined) return <ErrorMessage message={tree.error} />;
  if (tree.value && rows.length === 0)
    return <p class="muted">These bytes have no type. View As Type, in the grid's menu, gives them one.</p>;
  return (
    <div class="panel">
      <div
        ref={list}
        class="picks fields"
        role="tree"
        aria-label="Fields"
        aria-activedescendant={`field-${active}`}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        {rows.map((row, index) => {
          const field = 'field' in row ? row.field : undefined;
          const isOpen = field?.hasFields ? tree.value?.opened[row.path.join()] !== undefined : undefined;
          const depth = row.path.length - (field ? 1 : 0);
          return (
            <div
              key={keyOf(row)}
              id={`field-${index}`}
              role="treeitem"
              aria-level={depth + 1}
              aria-expanded={isOpen}
              aria-selected={index === active}
              style={{ paddingLeft: `${2 * depth}ch` }}
              title={field && `${field.name}: ${field.type} = ${field.value ?? ''}`}
              onClick={({ target }) =>
                !(target instanceof HTMLInputElement) && choose(row, isOpen === undefined ? undefined : !isOpen)
              }
              onDblClick={() => activate(row)}
            >
              <span class="member-name">{'field' in row ? row.field.name : row.title}</span>{' '}
              {field && isEditing && index === active ? (
                <ValueEditor
                  text={field.value ?? ''}
                  error={editing.error}
                  finish={(text) => void finish(field, text)}
                />
              ) : (
                <span class="value">{field?.value}</span>
              )}{' '}
              <span class="muted field-type">{field?.type}</span>
            </div>
          );
        })}
      </div>
    </div>
  );
}

/** Loads the rows of the expanded fields, and expands the path to the byte at `cursor`. */
async function loadTree(
  request: Omit<FieldsArguments, 'path'>,
  given: Opened,
  cursor: number | undefined,
): Promise<Tree> {
  const tree: Tree = { rows: [], opened: { ...given } };
  async function rowsUnder(path: number[], leadsToCursor: boolean): Promise<TreeRow[]> {
    const key = path.join();
    const page = leadsToCursor ? { offset: cursor ?? 0 } : { start: given[key] ?? 0 };
    const { fields, total } = await askAdapter(FIELDS_REQUEST, { ...request, ...page, path });
    const start = (tree.opened[key] = fields[0]?.index ?? 0);
    const holder =
      leadsToCursor &&
      fields.find(({ offset, length }) => offset <= (cursor ?? -1) && (cursor ?? -1) < offset + length);
    if (holder) tree.found = [...path, holder.index].join();
    const rowsOf = async (field: Field): Promise<TreeRow[]> => {
      const own = [...path, field.index];
      // A string stays collapsed unless the user expands it.
      const descends = field === holder && !/^(\[\d+\] )?\w?"/.test(field.value ?? '');
      const isOpen = field.hasFields && (descends || given[own.join()] !== undefined);
      return [{ path: own, field }, ...(isOpen ? await rowsUnder(own, field === holder) : [])];
    };
    const end = start + fields.length;
    return [
      ...(start > 0 ? [{ path, page: Math.max(start - FIELDS_IN_PAGE, 0), title: `${start} earlier…` }] : []),
      ...(await Promise.all(fields.map(rowsOf))).flat(),
      ...(end < total ? [{ path, page: end, title: `${total - end} more…` }] : []),
    ];
  }
  tree.rows = await rowsUnder([], cursor !== undefined && cursor >= 0 && cursor < request.count);
  return tree;
}
