export const pairs = (rows) => rows.map(({ name, value }) => [name, value]);

/** A page of a row's elements, as pairs of name and value. */
export async function page(adapter, row, start, count) {
  return pairs(await adapter.children(row, { filter: 'indexed', start, count }));
}

/** The row at a path of names, from an expression down. */
export async function rowAt(adapter, expression, ...path) {
  let row = await adapter.evaluate(expression);
  for (const name of path) {
    const rows = await adapter.children(row);
    row = rows.named[name];
    if (!row) throw new Error(`No row ${name} among ${rows.map((each) => each.name)}`);
  }
  return row;
}

export const extentSummary = ({ source, length, exact }) => [source, length, exact];

export const int32s = (bytes) => Array.from({ length: bytes.length / 4 }, (_, index) => bytes.readInt32LE(index * 4));
