import type { CodecOptions, Schema } from '@byteloom/core';
import { ByteloomError, limitsOf } from '@byteloom/core/runtime';
import { withAddresses } from '../layout/addresses.js';
import { named, openItem, placementOf, tryPlace } from '../layout/placement.js';
import { settingsFrom } from '../layout/settings.js';
import { storedPart } from '../layout/stored.js';
import type { LayoutOptions } from '../options.js';
import type { Parts } from '../parts.js';
import type { VaryingWire } from './binary-writer.js';
import { fixedWire, type FixedWire } from './fixed.js';

/** How a schema sits in the layout that the options mean, and the schema of the values that are then read. */
export function wireOf<S extends Schema>(
  given: S,
  options: CodecOptions & LayoutOptions,
  parts: Parts,
): { schema: S; wire: FixedWire | VaryingWire } {
  const { maxDepth } = limitsOf(options);
  const schema = storedPart(given) as S;
  const settings = settingsFrom(options, parts);
  if (options.layout === 'binary-writer') {
    const placement = tryPlace(schema, settings);
    const varies = placement instanceof ByteloomError || placement.shape.size === 0;
    return { schema, wire: varies ? parts.varyingWire(schema, settings) : fixedWire(placement, maxDepth) };
  }
  const item = openItem(schema);
  const placement = placementOf(item ?? schema, settings, !!options.layout);
  const wire = item ? parts.openArrayWire(schema, placement, maxDepth) : fixedWire(placement, maxDepth);
  // Only parsed schemas have pointers, and TypeScript does not know their fields.
  return { schema: named(schema, () => withAddresses(schema, !!options.layout)) as S, wire };
}
