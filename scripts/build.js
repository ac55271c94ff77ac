// Bundles the source into dist/. Nothing there needs node_modules at run time.
import { chmod, copyFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Names stay as they are, for the sake of stack traces. `keepNames` would do that at a cost to every closure.
const minify = { minifySyntax: true, minifyWhitespace: true, lineLimit: 200 };
const common = { bundle: true, loader: { '.py': 'text' }, ...minify, logLevel: 'warning' };

await Promise.all([
  build({
    ...common,
    entryPoints: ['src/cli.ts'],
    outfile: 'dist/cli.js',
    platform: 'node',
    target: 'node20',
    format: 'esm',
    // The bundled CommonJS libraries call `require`.
    banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
  }),
  build({
    ...common,
    entryPoints: ['src/extension/main.ts'],
    outfile: 'dist/extension.cjs',
    platform: 'node',
    target: 'node20',
    external: ['vscode'],
  }),
  build({
    ...common,
    entryPoints: ['src/webview/main.tsx'],
    outdir: 'dist/webview',
    target: 'chrome122',
  }),
]);

await copyFile('src/debugger/gdb-shell.sh', 'dist/gdb-shell.sh');
await Promise.all(['dist/cli.js', 'dist/gdb-shell.sh'].map((file) => chmod(file, 0o755)));
