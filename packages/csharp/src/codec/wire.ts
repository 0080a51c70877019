import type { CodecOptions, Schema } from '@byteloom/core';
import { limitsOf } from '@byteloom/core/runtime';
import { settingsFrom } from '../layout/settings.js';
import type { LayoutOptions } from '../options.js';
import type { Parts } from '../parts.js';
import type { VaryingWire } from './binary-writer.js';
import type { FixedWire } from './fixed.js';

/**
 * How a schema sits in the layout that the options mean, and the schema of the values that are then read. A generated
 * module has no `checks`. It has the parts that were read when it was generated, which tells what they decided.
 */
export function wireOf<S extends Schema>(
  given: S,
  options: CodecOptions & LayoutOptions,
  parts: Parts,
): { schema: S; wire: FixedWire | VaryingWire } {
  const { checks } = parts;
  const schema = (checks?.omits(given) ?? 'storedPart' in parts) ? (parts.storedPart(given) as S) : given;
  const { maxDepth } = limitsOf(options);
  const settings = settingsFrom(options, parts);
  const [asked, streamed] = [!!options.layout, options.layout === 'binary-writer'];
  if (streamed && (checks?.varies(schema, settings) ?? 'varyingWire' in parts)) {
    return { schema, wire: parts.varyingWire(schema, settings) };
  }
  const wire = parts.fixedLayout(schema, settings, asked, maxDepth);
  const hasPointers = !streamed && (checks?.hasPointers(schema, asked) ?? 'withAddresses' in parts);
  // Only parsed schemas have pointers, and TypeScript does not know their fields.
  return { schema: hasPointers ? (parts.withAddresses(schema, asked) as S) : schema, wire };
}
