// Rewrites what derives from the launch schema: the manifest's configurationAttributes and docs/launch.md.
import { readFile, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import prettier from 'prettier';
import { toJSONSchema } from 'zod/mini';
import { SCHEMAS } from '../src/config/launch.ts';

const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

function typeName(schema) {
  if (schema.anyOf) return schema.anyOf.map(typeName).join(' or ');
  const values = schema.enum ?? (schema.const && [schema.const]);
  if (values) return values.map((value) => `\`${JSON.stringify(value)}\``).join(', ');
  return schema.type === 'array' ? `${typeName(schema.items)}[]` : schema.type;
}

function referenceTable({ launch, attach }) {
  const rows = Object.entries({ ...attach.properties, ...launch.properties }).map(([key, schema]) => {
    const requests = key in launch.properties ? (key in attach.properties ? 'both' : 'launch') : 'attach';
    const fallback = 'default' in schema ? `\`${JSON.stringify(schema.default)}\`` : '';
    return [`\`${key}\``, requests, typeName(schema), fallback, schema.description.replaceAll('|', '\\|')];
  });
  const header = ['Key', 'Request', 'Type', 'Default', 'Meaning'];
  const ordered = ['launch', 'attach', 'both'].flatMap((requests) => rows.filter((cells) => cells[1] === requests));
  return [header, header.map(() => '-'), ...ordered].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function attributesOf(schema) {
  const { properties, required } = toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  return { required, properties };
}

/** Each generated file's path, and what it should hold. */
export async function generatedFiles() {
  const attributes = { launch: attributesOf(SCHEMAS.launch), attach: attributesOf(SCHEMAS.attach) };

  const manifest = JSON.parse(await readFile(pathOf('package.json'), 'utf8'));
  manifest.contributes.debuggers[0].configurationAttributes = attributes;

  const page = await readFile(pathOf('docs/launch.md'), 'utf8');
  const keys = referenceTable(attributes);
  const files = {
    'package.json': JSON.stringify(manifest, null, 2),
    'docs/launch.md': page.replace(
      /(<!-- keys.*-->)[^]*(<!-- end of keys -->)/,
      (_, a, b) => `${a}\n\n${keys}\n\n${b}`,
    ),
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
