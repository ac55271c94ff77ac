import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const FILE = fileURLToPath(new URL('messages.ts', import.meta.url));

/** Checks messages against the types of @vscode/debugprotocol, which are generated from DAP's JSON schema. */
export function assertFitsDap(messages) {
  const statements = [
    ...new Set(messages.map((message) => `void (${shapeOf(message)} satisfies DebugProtocol.${typeOf(message)});`)),
  ];
  const text = `import type { DebugProtocol } from '@vscode/debugprotocol';\n${statements.join('\n')}`;
  const options = {
    strict: true,
    skipLibCheck: true,
    types: [],
    lib: ['lib.es5.d.ts'],
    module: ts.ModuleKind.Preserve,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === FILE ? text : readFile(name));
  const faults = ts.getPreEmitDiagnostics(ts.createProgram([FILE], options, host)).map(({ messageText, start }) => {
    return `${ts.flattenDiagnosticMessageText(messageText, '\n')} in ${text.slice(0, text.indexOf('\n', start)).split('\n').at(-1)}`;
  });
  assert.deepEqual(faults, []);
}

function typeOf({ type, event, command, success }) {
  const name = (event ?? command).replace(/^./, (first) => first.toUpperCase());
  const kind = { event: 'Event', request: 'Request', response: 'Response' }[type];
  return success === false ? 'ErrorResponse' : name.includes('/') ? kind : name + kind;
}

/** With its long texts and its numbers blanked, so that messages of one shape are checked once. */
function shapeOf(message) {
  return JSON.stringify(message, (key, value) => {
    if (Array.isArray(value)) return [...new Set(value.map(shapeOf))].map((each) => JSON.parse(each));
    if (typeof value === 'string') return /^[a-zA-Z ]{1,24}$/.test(value) && key !== 'name' ? value : '';
    if (typeof value !== 'number') return value;
    // The types cannot say that every number in the schema is an integer.
    assert.ok(Number.isSafeInteger(value), `${key} is ${value}`);
    return 0;
  });
}
