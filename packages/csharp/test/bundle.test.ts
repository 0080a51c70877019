import { build } from 'esbuild';
import { expect, it } from 'vitest';

async function filesFor(names: string): Promise<string[]> {
  const stdin = { contents: `export { ${names} } from '../src/index.ts';`, resolveDir: import.meta.dirname };
  const { metafile } = await build({
    stdin,
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
    external: ['@byteloom/*'],
  });
  return Object.keys(Object.values(metafile.outputs)[0].inputs).filter((file) => file.includes('/parse/'));
}

it('brings the parser into a bundle only when it is imported', async () => {
  expect(await filesFor('csharp, layoutOf, view')).toEqual([]);
  expect(await filesFor('parseCSharp')).not.toEqual([]);
});
