import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { ByteloomError, t, type CodecOptions, type Format, type Schema } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import { expect, it } from 'vitest';
import { ALL_LEAVES } from './schemas.js';

function sampleSchemas(): Schema[] {
  const node: Schema = t.struct({ next: t.nullable(t.lazy(() => node)) });
  const [inner, union] = [t.struct({ n: t.i32 }), t.union({ A: t.i32, B: t.f64 })];
  const containers = [t.list(inner), t.list(t.i32, 2), t.vector(t.f32), t.vector(t.u8, 2), t.map(t.string, t.i32)];
  const types = [...ALL_LEAVES, t.date, t.time('us'), t.nullable(t.i32), inner, union, node, ...containers];
  return types.map((value) => t.struct({ value }));
}

/** What generated code can tell of a helper: a function's source without comments and spacing, or an array's kind. */
const outline = (helper: unknown): string =>
  typeof helper === 'function'
    ? `${helper}`.replace(/\/\*.*?\*\/|\/\/ .*?$|\s/gms, '')
    : Object.prototype.toString.call(helper);

/**
 * Declares the test that a format's `CODE_VERSION` is a digest of the code that it generates and of the helpers that
 * this calls, so that neither changes without it. `more` adds the hints and options that change the code.
 */
export function itHasCodeVersion<Options extends CodecOptions>(
  format: Format<Options>,
  more: readonly { schema?: Schema; options?: Options }[] = [],
): void {
  it('has a code version that changes with what generated modules rely on', async () => {
    // As `tsc` wrote it, because the test runner and the bundler rewrite the source of functions.
    const file = createRequire(import.meta.url).resolve(`${format.modules!.from}/tables`);
    const entry: Record<string, unknown> = await import(pathToFileURL(file).href.replace('/dist/bundled/', '/dist/'));
    const hash = createHash('sha256');
    for (const { schema: given, options } of [{}, ...more]) {
      for (const schema of given ? [given] : sampleSchemas()) {
        try {
          const { source } = generateCodec(format, schema, { reference: 'Root', options, tables: true });
          const code = source.slice(source.indexOf('code: ['));
          hash.update(code);
          for (const [, name] of code.matchAll(/\$(?!core\.)\w+\.(\w+)/g)) hash.update(outline(entry[name!]));
        } catch (error) {
          const refused = error instanceof ByteloomError && !error.message.includes('cannot be written as source');
          if (given || !refused) throw error;
        }
      }
    }
    const digest = hash.digest('hex').slice(0, 8);
    expect(entry.CODE_VERSION, `set CODE_VERSION in the runtime entry to '${digest}', and build`).toBe(digest);
  });
}
