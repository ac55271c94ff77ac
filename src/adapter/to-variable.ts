import type { DebugProtocol } from '@vscode/debugprotocol';
import { formatAddress } from '../format/numbers.ts';
import type { Row } from '../values/rows/row.ts';
import type { Session } from './session.ts';

export function toVariable(session: Session, row: Row): DebugProtocol.Variable {
  const { name, text, typeName, expression, address, children } = row;
  return {
    name,
    value: text,
    type: typeName,
    evaluateName: expression,
    memoryReference: address === undefined ? undefined : formatAddress(address),
    variablesReference: children ? session.variables.add(children) : 0,
    indexedVariables: children?.indexed?.count,
  };
}
