import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { refuse } from '../messages.js';

/** Imports a file, or a package as the current folder sees it. */
export async function importModule(name: string): Promise<Record<string, unknown>> {
  let url = existsSync(name) || /^[./]/.test(name) ? pathToFileURL(name).href : name;
  try {
    url = pathToFileURL(createRequire(resolve('index.js')).resolve(url === name ? name : resolve(name))).href;
  } catch {
    // A package with only an "import" condition may still be found from here.
  }
  try {
    return (await import(url)) as Record<string, unknown>;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isOurs = code === 'ERR_MODULE_NOT_FOUND' && message.includes(fileURLToPath(import.meta.url));
    if (isOurs) throw refuse('there is no such file or installed package');
    if (code !== 'ERR_UNKNOWN_FILE_EXTENSION') throw error;
    throw refuse('this version of Node cannot import it', 'Compile it to JavaScript first.');
  }
}
