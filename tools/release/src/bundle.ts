import { buildSync } from 'esbuild';
import { gzipSync } from 'node:zlib';
import { ROOT } from './workspace.js';

/** Bundles a program for browsers, and says how large it is and which files it carries. */
export function bundle(contents: string): { text: string; minified: number; gzipped: number; files: string[] } {
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  const code = outputFiles[0]!.contents;
  const inputs = Object.entries(Object.values(metafile.outputs)[0]!.inputs);
  const files = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
  return { text: outputFiles[0]!.text, minified: code.length, gzipped: gzipSync(code, { level: 9 }).length, files };
}
