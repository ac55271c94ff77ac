// The messages between the inspector's webview and its host in the extension.
import type { AdapterCommand } from './adapter-requests.ts';
import type { ExportArguments, LoadArguments, Progress, TransferReply } from './jobs.ts';

export type ProgramStatus = 'stopped' | 'running' | 'ended';

export interface ProgramState {
  status: ProgramStatus;
  /** Changes when the program is started again. */
  run?: number;
  /** Grows when the user turns to another frame. */
  focus?: number;
  /** Grows at each stop. */
  stop: number;
  /** Grows whenever what was read earlier may be out of date: at a stop, a write or a change of frame. */
  revision: number;
}

/** What the webview can ask of its host. */
interface HostMethods {
  /** `expression` and `tool` are those to open with. A view that is being restored has its own. */
  start: { params: null; result: { expression?: string; tool?: string; program: ProgramState } };
  adapter: { params: { command: AdapterCommand; args: object }; result: never };
  /** Names the tab after the expression on show. */
  showing: { params: string; result: null };
  /** Adds an expression, unless it is null, and gives those typed in any view, latest first. */
  history: { params: string | null; result: string[] };
  openSource: { params: { path: string; line: number }; result: null };
  copy: { params: string; result: null };
  /** These two ask the user for a file first, and give null if none is chosen. */
  export: { params: Omit<ExportArguments, 'path'> & { suggestedName: string }; result: TransferReply | null };
  load: { params: Omit<LoadArguments, 'path'>; result: TransferReply | null };
}

/** What the host tells the webview unasked. */
export interface HostEvents {
  program: ProgramState;
  progress: Progress;
  /** The id of a tool to open. */
  tool: string;
}

export type HostMethod = keyof HostMethods;
export type ParamsOf<Method extends HostMethod> = HostMethods[Method]['params'];
export type ResultOf<Method extends HostMethod> = HostMethods[Method]['result'];

export interface WebviewRequest<Method extends HostMethod = HostMethod> {
  id: number;
  method: Method;
  params: ParamsOf<Method>;
}

/** Each request gets one `result` or one `failure`. */
export type HostMessage =
  | { kind: 'result'; id: number; result: unknown }
  | { kind: 'failure'; id: number; message: string }
  | { kind: 'event'; name: keyof HostEvents; body: unknown };
