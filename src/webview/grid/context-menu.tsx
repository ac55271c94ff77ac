// The grid's context menu.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { TextFormat } from '../../format/encoders.ts';
import { messageOf } from '../../format/errors.ts';
import { WATCH_REQUEST } from '../../protocol/watch.ts';
import { askAdapter, request } from '../host.ts';
import { toRange } from '../subject.ts';
import { copyRange, FORMATS } from '../tools/transfer.tsx';
import { pointerAtCursor } from './keys.ts';
import { positionText } from './layout.ts';
import type { Grid, GridProps } from './use-grid.ts';

const COPY_FORMATS: TextFormat[] = ['hex', 'words', 'c', 'rust', 'python', 'base64'];

/** Without `run`, it is greyed out. */
interface MenuItem {
  title: string;
  run?: (() => unknown) | false;
  items?: MenuItem[];
}

/** The items act on the selection or, without one, on the whole value. */
function itemsFor({ context }: Grid, { view, subject, isLive }: GridProps): MenuItem[] {
  const span = context.selected ?? subject.value;
  const range = toRange(subject, span);
  const [pointer, isInProgram] = [pointerAtCursor(context), isLive && subject.isInMemory];
  const copyAs = (format: TextFormat): MenuItem => ({
    title: FORMATS[format].title,
    run: () => copyRange(range, format, context.byteOrder),
  });
  const breakOnChange = async (): Promise<void> => {
    await askAdapter(WATCH_REQUEST, { add: { ...range, access: 'write' } });
    view.changeOptions({ tool: 'watch' });
  };
  const viewAs = (): void => {
    view.changeOptions({ showsOptions: true });
    requestAnimationFrame(() => document.querySelector<HTMLInputElement>('.overlay-type')?.select());
  };
  const findReferrers = (): void =>
    view.changeOptions({
      tool: 'referrers',
      toolSettings: { ...view.options.toolSettings, referrers: { part: 'selection' } },
    });
  return [
    { title: 'Copy Address', run: subject.isInMemory && (() => request('copy', positionText(subject, span.from))) },
    { title: 'Copy As', items: isLive ? COPY_FORMATS.map(copyAs) : undefined },
    { title: 'Follow Pointer', run: pointer !== undefined && (() => context.follow(pointer)) },
    { title: 'Break on Change', run: isInProgram && breakOnChange },
    { title: 'View As Type…', run: viewAs },
    { title: 'What Points Here?', run: isInProgram && findReferrers },
    { title: 'Go To…', run: context.startGoingTo },
  ];
}

interface ContextMenuProps {
  at: { x: number; y: number };
  grid: Grid;
  props: GridProps;
  /** `problem` is the error message if the chosen command failed. */
  close: (problem?: string) => void;
}

/** A submenu takes its parent's place, since a narrow panel has no room beside it. */
export function ContextMenu({ at, grid, props, close }: ContextMenuProps): VNode {
  const menu = useRef<HTMLDivElement>(null);
  const [submenu, setSubmenu] = useState<MenuItem[]>();
  const buttons = (): HTMLElement[] => [...(menu.current?.querySelectorAll<HTMLElement>('button:enabled') ?? [])];
  useLayoutEffect(() => {
    if (!menu.current) return;
    const { style, offsetWidth, offsetHeight } = menu.current;
    style.left = `${Math.max(Math.min(at.x, innerWidth - offsetWidth), 0)}px`;
    style.top = `${Math.max(Math.min(at.y, innerHeight - offsetHeight), 0)}px`;
    buttons()[0]?.focus();
  }, [at, submenu]);

  function choose({ run, items }: MenuItem): void {
    if (items) setSubmenu(items);
    else close();
    if (run) Promise.resolve(run()).catch((error: unknown) => close(messageOf(error)));
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const all = buttons();
    if (step) all.at((all.findIndex((each) => each === document.activeElement) + step) % all.length)?.focus();
    else if (event.key === 'Escape' || event.key === 'Tab') close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  return (
    <div class="backdrop" onPointerDown={({ target, currentTarget }) => target === currentTarget && close()}>
      <div ref={menu} class="menu" role="menu" aria-label="Memory" onKeyDown={onKeyDown}>
        {(submenu ?? itemsFor(grid, props)).map((item) => (
          <button
            key={item.title}
            role="menuitem"
            aria-haspopup={!!item.items}
            disabled={!item.run && !item.items}
            onClick={() => choose(item)}
          >
            {item.title}
          </button>
        ))}
      </div>
    </div>
  );
}
