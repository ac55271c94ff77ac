// The messages between the inspector's webview and its host in the extension.
import type { Extent } from './extent.ts';

export type ProgramStatus = 'stopped' | 'running' | 'ended';

export interface InspectorState {
  expression: string;
  program: ProgramStatus;
  /** Grows whenever bytes that were read earlier may be out of date. */
  revision: number;
  /** What the expression came to at the latest stop: at most one of the two, and neither before the first. */
  extent?: Extent;
  error?: string;
}

export interface MemoryRange {
  memoryReference: string;
  offset: number;
  count: number;
}

/** Bytes that could be read, at an offset from the start of the range that was asked for. */
export interface ReadableRun {
  offset: number;
  bytes: Uint8Array;
}

/** What the webview can ask of its host. */
export interface HostMethods {
  state: { params: null; result: InspectorState };
  read: { params: MemoryRange; result: ReadableRun[] };
}

export type HostMethod = keyof HostMethods;
export type ParamsOf<Method extends HostMethod> = HostMethods[Method]['params'];
export type ResultOf<Method extends HostMethod> = HostMethods[Method]['result'];

export interface WebviewRequest<Method extends HostMethod = HostMethod> {
  id: number;
  method: Method;
  params: ParamsOf<Method>;
}

/** Each request gets one `result` or one `failure`. A `state` comes unasked. */
export type HostMessage =
  | { kind: 'result'; id: number; result: unknown }
  | { kind: 'failure'; id: number; message: string }
  | { kind: 'state'; state: InspectorState };
