// Bundles src/ into dist/, where each of the page's files is gzipped, as the daemon serves it.
import { mkdir, readFile, readdir, writeFile } from 'node:fs/promises';
import { env } from 'node:process';
import { gzipSync } from 'node:zlib';
import { build, transform } from 'esbuild';
import PO from 'pofile';

const LANGUAGES = ['bg', 'ru', 'uk'];
const PACKS = LANGUAGES.flatMap((tag) => [tag, `${tag}-messages`]);
const TRANSLATIONS = env.TRANSLATIONS_DIR ?? '../../translations';

const { code } = await transform(await readFile('src/languages/phrases.ts'), { loader: 'ts' });
const { keyOf } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

async function compileCatalogues(tag) {
  const [labels, messages] = [{}, {}];
  const codes = new Map();
  for (const name of (await readdir(`${TRANSLATIONS}/${tag}`)).sort()) {
    const { items } = PO.parse(await readFile(`${TRANSLATIONS}/${tag}/${name}`, 'utf8'));
    for (const { msgid, msgstr } of items.filter(({ msgstr }) => msgstr[0])) {
      const key = keyOf(msgid);
      if ((codes.get(key) ?? msgid) !== msgid)
        throw new Error(`"${msgid}" and "${codes.get(key)}" have the same key; reword one`);
      codes.set(key, msgid);
      (name.startsWith('labels-') ? labels : messages)[key] = msgstr[0];
    }
  }
  return { labels: JSON.stringify(labels), messages: JSON.stringify(messages) };
}

/** `language:ru` has the page's own words and the labels, and `language:ru-messages` the rest. */
const languagePacks = {
  name: 'language packs',
  setup(bundler) {
    bundler.onResolve({ filter: /^language:/ }, ({ path }) => ({
      namespace: 'language',
      path: path.split(':')[1],
    }));
    bundler.onLoad({ filter: /./, namespace: 'language' }, async ({ path }) => {
      const [tag, rest] = path.split('-');
      const { labels, messages } = await compileCatalogues(tag);
      const contents = rest
        ? `export default ${messages};`
        : `export { ${tag} as strings } from './${tag}'; export const labels = ${labels};`;
      return { contents, resolveDir: 'src/languages' };
    });
  },
};

const { outputFiles } = await build({
  entryPoints: [
    { in: 'src/main.tsx', out: 'app' },
    { in: 'src/style/all.css', out: 'app' },
    { in: 'src/index.html', out: 'index' },
    { in: 'src/icon.svg', out: 'icon' },
    ...PACKS.map((name) => ({ in: `language:${name}`, out: name })),
  ],
  plugins: [languagePacks],
  format: 'esm',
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
