import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Frame } from '../debugger/frame.ts';
import { formatAddress } from '../format/numbers.ts';
import type { NumberFormat } from '../protocol/formats.ts';
import type { Row } from '../values/rows/row.ts';
import { Branch } from './branch.ts';
import type { Session } from './session.ts';

/** The fields that every reply about a value has, whatever it calls the value's text. */
type Details = Pick<DebugProtocol.Variable, 'type' | 'memoryReference' | 'variablesReference' | 'indexedVariables'>;

export function detailsOf(session: Session, frame: Frame, row: Row): Details {
  const { typeName, address, children } = row;
  return {
    type: typeName,
    memoryReference: address === undefined ? undefined : formatAddress(address),
    variablesReference: children ? session.variables.add(new Branch(frame, row)) : 0,
    indexedVariables: children?.indexed?.count,
  };
}

export function toVariable(session: Session, frame: Frame, row: Row): DebugProtocol.Variable {
  return { name: row.name, value: row.text, evaluateName: row.expression, ...detailsOf(session, frame, row) };
}

export function requestedFormat(format: DebugProtocol.ValueFormat | undefined): NumberFormat | undefined {
  return format?.hex === undefined ? undefined : format.hex ? 'hex' : 'natural';
}
