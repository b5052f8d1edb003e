// Bundles src/ into dist/, where each of the page's four files is gzipped, as the daemon serves it.
import { mkdir, writeFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const { outputFiles } = await build({
  entryPoints: [
    { in: 'src/main.tsx', out: 'app' },
    { in: 'src/style/all.css', out: 'app' },
    { in: 'src/index.html', out: 'index' },
    { in: 'src/icon.svg', out: 'icon' },
  ],
  loader: { '.html': 'copy', '.svg': 'copy' },
  target: ['chrome105', 'firefox110', 'safari16'],
  bundle: true,
  minify: true,
  charset: 'utf8',
  outdir: 'dist',
  write: false,
});

await mkdir('dist', { recursive: true });
for (const { path, contents } of outputFiles) {
  await writeFile(`${path}.gz`, gzipSync(contents, { level: 9 }));
}
