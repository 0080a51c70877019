import type { Format } from '@byteloom/core';
import { existsSync, readFileSync } from 'node:fs';

/** As much of a format as the command line and its help need. */
export type Listed = Pick<Format, 'name' | 'extensions' | 'options'> & { readonly modules?: unknown };

export const LISTING = new URL('./listing.json', import.meta.url);

/** The built-in formats as the build found them. Loading them all would take most of the time of `--help`. */
export const savedListing = (): Listed[] | undefined =>
  existsSync(LISTING) ? (JSON.parse(readFileSync(LISTING, 'utf8')) as Listed[]) : undefined;
