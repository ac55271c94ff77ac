import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Frame } from '../../debugger/frame.ts';
import { NUMBER_FORMATS, SET_FORMAT_REQUEST, type SetFormatArguments } from '../../protocol/formats.ts';
import { TEXT_REQUEST, type TextArguments, type TextReply } from '../../protocol/text.ts';
import { assign, evaluate } from '../../values/evaluate.ts';
import { isRegister } from '../../values/registers.ts';
import { convenienceRows } from '../../values/rows/convenience.ts';
import { describe } from '../../values/rows/describe.ts';
import { globalRows } from '../../values/rows/globals.ts';
import { localRows } from '../../values/rows/locals.ts';
import { registerRows } from '../../values/rows/registers.ts';
import { folder, type Row, type Style } from '../../values/rows/row.ts';
import { splitSuffixes } from '../../values/suffixes.ts';
import { plainText } from '../../values/whole/plain-text.ts';
import type { Body, Family } from '../family.ts';
import type { Session } from '../session.ts';
import { detailsOf, requestedFormat, toVariable } from '../to-variable.ts';

interface Scope {
  name: string;
  presentationHint?: string;
  /** The client then fetches it only when the user opens it. */
  expensive: boolean;
  rows: (frame: Frame, style: Style, returned?: string) => Promise<Row[]>;
}

const SCOPES: Scope[] = [
  { name: 'Locals', presentationHint: 'locals', expensive: false, rows: localRows },
  { name: 'Globals', expensive: true, rows: globalRows },
  { name: 'Registers', presentationHint: 'registers', expensive: true, rows: registerRows },
  { name: 'Convenience', expensive: true, rows: convenienceRows },
];

type Assigned = Body<DebugProtocol.SetVariableResponse>;

export const variables: Family = {
  capabilities: {
    supportsClipboardContext: true,
    supportsSetExpression: true,
    supportsSetVariable: true,
    supportsValueFormattingOptions: true,
  },
  handlers: {
    scopes(session, { frameId }: DebugProtocol.ScopesArguments): Body<DebugProtocol.ScopesResponse> {
      const frame = session.frame(frameId);
      const { run } = session.debugger;
      const returned = frame.level === 0 ? run.stopOf(frame.thread)?.record['gdb-result-var'] : undefined;
      const scopes = SCOPES.map(({ rows, ...scope }) => {
        const row = folder(scope.name, '', { choices: session.formats }, (style) => ({
          named: () => {
            if (rows === localRows && frame.level === 0) session.lookAhead.noteWanted('locals');
            return rows(frame, style, returned);
          },
        }));
        return { ...scope, variablesReference: detailsOf(session, frame, row).variablesReference };
      });
      return { scopes };
    },

    async variables(session, args: DebugProtocol.VariablesArguments): Promise<Body<DebugProtocol.VariablesResponse>> {
      const branch = session.variables.get(args.variablesReference);
      const rows = await branch.list(args, requestedFormat(args.format));
      return { variables: rows.map((row) => toVariable(session, branch.frame, row)) };
    },

    async setVariable(session, args: DebugProtocol.SetVariableArguments): Promise<Assigned> {
      const branch = session.variables.get(args.variablesReference);
      const expression = (await branch.child(args.name))?.expression;
      if (!expression) throw new Error(`${args.name} is not a variable that can be set.`);
      return store(session, branch.frame, expression, args);
    },

    setExpression(session, args: DebugProtocol.SetExpressionArguments): Promise<Assigned> {
      return store(session, session.frame(args.frameId), args.expression, args);
    },

    [SET_FORMAT_REQUEST](session, args: SetFormatArguments) {
      if (args.format !== undefined && !NUMBER_FORMATS.includes(args.format)) {
        throw new Error(`There is no format ${JSON.stringify(args.format)}. There are: ${NUMBER_FORMATS.join(', ')}.`);
      }
      session.formats.choose(args);
      if (session.hasProcess) session.client.invalidate('variables');
    },

    async [TEXT_REQUEST](session, { expression, frameId }: TextArguments): Promise<TextReply> {
      return { text: await plainText((await evaluate(session.frame(frameId), expression, 'refused')).value) };
    },
  },
};

async function store(
  session: Session,
  frame: Frame,
  target: string,
  { value: text, format }: { value: string; format?: DebugProtocol.ValueFormat },
): Promise<Assigned> {
  const { expression, format: pinned } = splitSuffixes(target);
  const isInRegister = await isRegister(frame, expression);
  await assign(frame, expression, text).finally(() => session.debugger.noteChange());
  // A new program counter or stack pointer makes a new stack.
  if (isInRegister) session.client.invalidate('stacks');

  const { value } = await evaluate(frame, expression, 'allowed');
  const requested = requestedFormat(format) ?? (isInRegister && value.type.kind === 'integer' ? 'hex' : undefined);
  const row = await describe(target, value, { choices: session.formats, pinned, requested });
  return { value: row.text, ...detailsOf(session, frame, row) };
}
