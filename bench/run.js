// npm run bench [-- NAME...] runs the rows whose names contain any NAME. See docs/performance.md.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { measure } from './support/measure.js';
import { report } from './support/report.js';

const filters = process.argv.slice(2).map((word) => word.toLowerCase());
const isWanted = ({ name }) => filters.length === 0 || filters.some((word) => name.toLowerCase().includes(word));

const folder = new URL('groups/', import.meta.url);
const groups = await Promise.all(readdirSync(folder).map((file) => import(new URL(file, folder))));
const rows = groups.flatMap((group) => group.rows);
if (!rows.some(isWanted)) {
  console.error(`No row matches. The rows are:\n${rows.map(({ name }) => `  ${name}`).join('\n')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
for (const row of rows.filter(isWanted)) {
  const result = await measure(row).catch((error) => ({ error }));
  if (!report(row, result)) process.exitCode = 1;
}
