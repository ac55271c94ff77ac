// The MI commands and records for breakpoints.

export interface MiBreakpoint {
  number: string;
  type?: string;
  disp?: string;
  enabled?: string;
  cond?: string;
  'original-location'?: string;
  fullname?: string;
  addr?: string;
  line?: string;
  pending?: string;
  /** A watchpoint's expression. */
  what?: string;
  /** How often it has been hit with its condition true, and how many more such hits GDB will let pass. */
  times?: string;
  ignore?: string;
  /** The lines of its `commands`. */
  script?: string[];
  locations?: MiBreakpoint[];
}

export interface BreakpointCommands {
  '-break-after': object;
  '-break-commands': object;
  '-break-condition': object;
  '-break-disable': object;
  '-break-enable': object;
  '-break-delete': object;
  '-break-insert': { bkpt: MiBreakpoint };
  '-catch-unload': { bkpt: MiBreakpoint };
  '-dprintf-insert': { bkpt: MiBreakpoint };
  '-symbol-list-lines': { lines: { pc: string; line: string }[] };
}

export interface BreakpointEvents {
  'breakpoint-created': { bkpt: MiBreakpoint };
  'breakpoint-deleted': { id: string };
  'breakpoint-modified': { bkpt: MiBreakpoint };
}

/** A field is repeated when several watchpoints fire at once. */
type Repeatable<T> = T | T[];
type Trigger = Repeatable<{ number: string; exp: string }>;

/** What a stop says of the breakpoint that caused it. */
export interface BreakpointHit {
  bkptno?: string;
  wpt?: Trigger;
  'hw-rwpt'?: Trigger;
  'hw-awpt'?: Trigger;
  value?: Repeatable<{ old?: string; new?: string; value?: string }>;
  /** A watchpoint whose scope has ended. */
  wpnum?: Repeatable<string>;
  disp?: string;
}
