import type { Schema } from '@byteloom/core';
import { hintsOf } from '@byteloom/core/runtime';
import type { CSharpHints } from '../hints.js';
import type { LayoutName, LayoutOptions } from '../options.js';
import type { Parts } from '../parts.js';

/** All that decides a layout, beside the schema. */
export interface Settings {
  readonly layout: LayoutName;
  readonly pointerSize: 4 | 8;
  readonly little: boolean;
  readonly encoding: string;
  readonly autoCharSet: 'ansi' | 'unicode' | undefined;
  readonly parts: Parts;
  /** Overrides Pack, for finding out what would fit. */
  readonly pack?: { readonly value: number; readonly nested: boolean };
}

/** The settings for options that have been checked. Until a layout is chosen, it is `marshal`. */
export function settingsFrom(options: LayoutOptions, parts: Parts): Settings {
  const { layout = 'marshal', pointerSize = 8, byteOrder, encoding: label = 'utf-8', autoCharSet } = options;
  const encoding = label === 'utf-8' ? label : parts.codePages.nameOf(label);
  return { layout, pointerSize, little: byteOrder !== 'big', encoding, autoCharSet, parts };
}

/** A node's hints as they are. Placing the node checks them, unless that was done when a module was generated. */
export const hintsAt = (schema: Schema) => hintsOf(schema, 'csharp') as CSharpHints;
