import { schemaFromJSON, schemaToJSON, type Schema } from '@byteloom/core';
import { readTextFile } from '@byteloom/core/plugin';
import { existsSync, readFileSync } from 'node:fs';
import type { Options } from './formats.js';

/** What reading a file back takes besides its schema. It also marks a saved schema as one the command may replace. */
export interface Written {
  readonly format: string;
  readonly options: Options;
  readonly single: boolean;
}

export const sidecarOf = (path: string): string => `${path}.schema.json`;

export const sidecarText = (schema: Schema, written: Written): string =>
  `${JSON.stringify({ ...(JSON.parse(schemaToJSON(schema)) as object), written }, null, 2)}\n`;

export const readSidecar = (path: string): Schema => schemaFromJSON(readFileSync(path));

/** Nothing if there is no such file, or if the command did not write it. */
export function writtenIn(path: string): Written | undefined {
  try {
    const saved = existsSync(path) && (JSON.parse(readTextFile(readFileSync(path))) as Record<string, unknown>);
    return saved && saved.format === 'byteloom-schema' ? (saved.written as Written | undefined) : undefined;
  } catch {
    return undefined;
  }
}
