import type { DebugProtocol } from '@vscode/debugprotocol';
import { localRows } from '../../values/rows/locals.ts';
import { registerRows } from '../../values/rows/registers.ts';
import type { Body, Family } from '../family.ts';
import { toVariable } from '../to-variable.ts';

const LARGEST_PAGE = 10_000;

const SCOPES = [
  { name: 'Locals', presentationHint: 'locals', expensive: false, rows: localRows },
  { name: 'Registers', presentationHint: 'registers', expensive: true, rows: registerRows },
];

export const variables: Family = {
  handlers: {
    scopes(session, { frameId }: DebugProtocol.ScopesArguments): Body<DebugProtocol.ScopesResponse> {
      const frame = session.frame(frameId);
      return {
        scopes: SCOPES.map(({ rows, ...scope }) => ({
          ...scope,
          variablesReference: session.variables.add({ named: () => rows(frame) }),
        })),
      };
    },

    async variables(
      session,
      { variablesReference, filter, start = 0, count }: DebugProtocol.VariablesArguments,
    ): Promise<Body<DebugProtocol.VariablesResponse>> {
      session.debugger.run.assertInspectable();
      const { named, indexed } = session.variables.get(variablesReference);
      const length = indexed ? Math.min(count || Infinity, indexed.count - start) : 0;
      if (filter !== 'named' && length > LARGEST_PAGE) {
        throw new Error(`Ask for these ${length} elements in pages of at most ${LARGEST_PAGE}.`);
      }
      const rows = await Promise.all([
        filter !== 'named' && indexed && length > 0 ? indexed.page(start, length) : [],
        filter !== 'indexed' && named ? named() : [],
      ]);
      return { variables: rows.flat().map((row) => toVariable(session, row)) };
    },
  },
};
