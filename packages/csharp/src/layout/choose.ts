import type { Schema } from '@byteloom/core';
import { checkHintNames } from '@byteloom/core/plugin';
import { HINT_NAMES } from '../hints.js';
import { settingsOf, type LayoutOptions } from '../options.js';
import { placementOf, type Placement } from './placement.js';

/** Checks the options and hints, and places a schema in the layout that they mean. */
export function choose(schema: Schema, options: LayoutOptions = {}): Placement {
  const settings = settingsOf(options);
  checkHintNames(schema, 'csharp', HINT_NAMES);
  return placementOf(schema, settings, !!options.layout);
}
