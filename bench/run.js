// npm run bench [-- [--tenfold] [--alone] NAME...] runs the rows whose names contain any NAME. See docs/performance.md.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { compare } from './peers/compare.js';
import { contenders, OURS } from './peers/contenders.js';
import { scenes } from './peers/scenes.js';
import { measure } from './support/measure.js';
import { report } from './support/report.js';

// These slow down the start of Node, and all output of a GDB that has Python.
delete process.env.NODE_EXTRA_CA_CERTS;
delete process.env.PYTHONUNBUFFERED;

const options = { tenfold: { type: 'boolean' }, alone: { type: 'boolean' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const isWanted = ({ name }) =>
  positionals.length === 0 || positionals.some((word) => name.toLowerCase().includes(word.toLowerCase()));

const folder = new URL('groups/', import.meta.url);
const groups = await Promise.all(readdirSync(folder).map((file) => import(new URL(file, folder))));
const compared = scenes(values.tenfold ? 10 : 1).map((scene) => ({ ...scene, name: `Peers: ${scene.name}` }));
const rows = values.tenfold ? [] : groups.flatMap((group) => group.rows);
if (![...compared, ...rows].some(isWanted)) {
  console.error(`No row matches. The rows are:\n${[...compared, ...rows].map(({ name }) => `  ${name}`).join('\n')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`);
const all = compared.some(isWanted) ? contenders() : {};
for (const scene of compared.filter(isWanted)) {
  const isMet = values.alone
    ? await compare({ ...scene, targets: [] }, { [OURS]: all[OURS], 'raw MI': all['raw MI'] })
    : await compare(scene, all);
  if (!isMet) process.exitCode = 1;
}
for (const row of rows.filter(isWanted)) {
  const result = await measure(row).catch((error) => ({ error }));
  if (!report(row, result)) process.exitCode = 1;
}
