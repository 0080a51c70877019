import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { draft, isFilePath, textContent, type Draft } from '../io/output.js';
import { about, refuse } from '../messages.js';
import type { Language } from './statements.js';

/** The files that `--output` stands for, and the language of each. */
export function filesFor(output: string): [path: string, language: Language][] {
  if (output === '-' || /(?<!\.d)\.m?ts$/i.test(output)) return [[output, 'ts']];
  if (/\.m?js$/i.test(output)) {
    return [
      [output, 'js'],
      [output.replace(/\.(m?)js$/i, '.d.$1ts'), 'd.ts'],
    ];
  }
  throw refuse(
    `${output} cannot hold a module`,
    'End its name with .ts or .mts, or with .js or .mjs, which adds the declarations.',
  );
}

/** Whether a file has this text. Git may have changed its line ends. */
export const isCurrent = (path: string, text: string): boolean =>
  isFilePath(path) && existsSync(path) && readFileSync(path, 'utf8').replaceAll('\r\n', '\n') === text;

/** Puts the files in place once all are written. One that is current is left alone, so that watchers stay quiet. */
export async function writeFiles(files: readonly (readonly [path: string, text: string])[]): Promise<void> {
  const drafts: Draft[] = [];
  try {
    for (const [path, text] of files) {
      await about(path, async () => {
        if (isCurrent(path, text)) return;
        if (isFilePath(path)) mkdirSync(dirname(path), { recursive: true });
        drafts.push(await draft(path, textContent(text)));
      });
    }
    for (const file of drafts) file.commit();
  } finally {
    for (const file of drafts) file.discard();
  }
}
