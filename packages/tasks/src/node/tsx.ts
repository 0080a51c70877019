import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

/** A preload of tsx's ES module hooks: by name, or by the URL that the tsx command passes. */
const BY_NAME = /^(--import=)?tsx(\/esm)?$/;
const BY_URL = /^(?:--import=)?(file:.*\/tsx\/dist\/(?:loader|esm\/index)\.mjs)$/;

/** On older versions of Node, tsx turns itself on only in the main thread, even though workers preload it too. */
export async function registerTsx(): Promise<void> {
  for (const flag of [...process.execArgv, ...(process.env.NODE_OPTIONS?.split(' ') ?? [])]) {
    const from = BY_NAME.test(flag) ? resolve('index.js') : BY_URL.exec(flag)?.[1];
    if (!from) continue;
    // The CommonJS build of this API cannot find its own hooks.
    const api = createRequire(from)
      .resolve('tsx/esm/api')
      .replace(/\.cjs$/, '.mjs');
    const { register } = await import(pathToFileURL(api).href);
    register();
    return;
  }
}
