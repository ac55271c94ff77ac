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
  locations?: MiBreakpoint[];
}

export interface BreakpointCommands {
  '-break-delete': object;
  '-break-insert': { bkpt: MiBreakpoint };
}

export interface BreakpointEvents {
  'breakpoint-created': { bkpt: MiBreakpoint };
  'breakpoint-deleted': { id: string };
  'breakpoint-modified': { bkpt: MiBreakpoint };
}

/** What a stop says of the breakpoint that caused it. */
export interface BreakpointHit {
  bkptno?: string;
  disp?: string;
}
