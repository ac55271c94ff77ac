// Rewrites what derives from the launch schema: the manifest's configurationAttributes, and the tables of keys.
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import prettier from 'prettier';
import { object, toJSONSchema } from 'zod/mini';
import { PEERS, SHARED_KEYS } from '../src/config/peers/schema.ts';
import { SCHEMAS } from '../src/config/schema.ts';

const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

function typeName(schema) {
  if (schema.anyOf) return schema.anyOf.map(typeName).join(' or ');
  const values = schema.enum ?? (schema.const && [schema.const]);
  if (values) return values.map((value) => `\`${JSON.stringify(value)}\``).join(', ');
  if (schema.type !== 'array') return [schema.type].flat().join(' or ');
  return schema.items.anyOf ? 'array' : `${typeName(schema.items)}[]`;
}

function referenceTable({ launch, attach }) {
  const rows = Object.entries({ ...attach.properties, ...launch.properties }).map(([key, schema]) => {
    const requests = key in launch.properties ? (key in attach.properties ? 'both' : 'launch') : 'attach';
    const fallback = 'default' in schema ? `\`${JSON.stringify(schema.default)}\`` : '';
    return [`\`${key}\``, requests, typeName(schema), fallback, schema.description.replaceAll('|', '\\|')];
  });
  const header = ['Key', 'Request', 'Type', 'Default', 'Meaning'];
  const ordered = ['launch', 'attach', 'both'].flatMap((requests) => rows.filter((cells) => cells[1] === requests));
  return table(header, ordered);
}

function peerTable() {
  const rows = Object.entries(PEERS).flatMap(([peer, shape]) => {
    const keysByFate = new Map();
    for (const [key, { description }] of Object.entries(attributesOf(object(shape)).properties)) {
      keysByFate.set(description, [...(keysByFate.get(description) ?? []), `\`${key}\``]);
    }
    return [...keysByFate].map(([fate, keys]) => [peer, keys.join(', '), fate]);
  });
  return table(['From', 'Key', 'What becomes of it'], rows);
}

function table(header, rows) {
  return [header, header.map(() => '-'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** The editor is to accept every key in either request, as the adapter does, but to suggest only our own. */
function withPeers({ properties: own }, { properties: other }) {
  const foreign = { ...other, ...attributesOf(object(Object.assign({}, ...Object.values(PEERS)))).properties };
  const hidden = Object.entries(foreign).map(([key, { description }]) => [key, { description, doNotSuggest: true }]);
  const widened = Object.entries(attributesOf(object(SHARED_KEYS)).properties).map(([key, schema]) => [
    key,
    { ...schema, description: own[key].description, default: own[key].default },
  ]);
  return { properties: { ...Object.fromEntries(hidden), ...own, ...Object.fromEntries(widened) } };
}

async function withTable(file, keys) {
  const page = await readFile(pathOf(file), 'utf8');
  return page.replace(/(<!-- keys.*-->)[^]*(<!-- end of keys -->)/, (_, a, b) => `${a}\n\n${keys}\n\n${b}`);
}

function attributesOf(schema) {
  return toJSONSchema(schema, { io: 'input', target: 'draft-7' });
}

/** Each generated file's path, and what it should hold. */
export async function generatedFiles() {
  const attributes = { launch: attributesOf(SCHEMAS.launch), attach: attributesOf(SCHEMAS.attach) };

  const manifest = JSON.parse(await readFile(pathOf('package.json'), 'utf8'));
  manifest.contributes.debuggers[0].configurationAttributes = {
    launch: withPeers(attributes.launch, attributes.attach),
    attach: withPeers(attributes.attach, attributes.launch),
  };

  const files = {
    'package.json': JSON.stringify(manifest, null, 2),
    'docs/launch.md': await withTable('docs/launch.md', referenceTable(attributes)),
    'docs/switching.md': await withTable('docs/switching.md', peerTable()),
  };
  return Promise.all(
    Object.entries(files).map(async ([file, text]) => {
      const filepath = pathOf(file);
      return [filepath, await prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath })];
    }),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [path, text] of await generatedFiles()) await writeFile(path, text);
}
