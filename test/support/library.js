import assert from 'node:assert/strict';
import { Adapter } from './adapter.js';

/** In a suite: one adapter, stopped in the caller of the program's `ready`. Returns a function that gives it. */
export function stopInCaller(file, config) {
  let adapter;
  before(async () => {
    await (adapter = new Adapter()).runTo(file, 'ready', config);
    [, adapter.frame] = await adapter.stack({ levels: 2 });
  });
  after(() => adapter.close());
  return () => adapter;
}

/** Asserts the text of each named local. A pattern is matched, and `P` stands for any address. */
export async function assertLocals(adapter, expected, frameId) {
  const locals = await adapter.locals(frameId);
  const shown = Object.entries(expected).map(([name, wanted]) => {
    const text = locals[name]?.value.replace(/0x[\da-f]{6,}/g, 'P');
    return [name, wanted instanceof RegExp && wanted.test(text) ? wanted : text];
  });
  assert.deepEqual(Object.fromEntries(shown), expected);
}

/** The program prints lines such as `v[1] is 20`, the last of which matches `last`. A hover has to agree with each. */
export async function assertAgreesWithProgram(adapter, last) {
  await adapter.printed(last);
  const said = Array.from(adapter.output().matchAll(/^(.*) is (.*?)\r?$/gm), ([, text, value]) => [text, value]);
  const shown = said.map(async ([text]) => [text, await adapter.valueOf(text, 'hover').catch(String)]);
  assert.deepEqual(await Promise.all(shown), said);
}

export async function contentsOf(adapter, expression) {
  const extent = await adapter.extent(expression);
  assert.deepEqual([expression, extent.source, extent.exact], [expression, 'container', true]);
  return adapter.bytesOf(extent);
}
