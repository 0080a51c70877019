import type { Codec, CodecOptions, Format, Schema } from '@byteloom/core';
import { createCodec, limitsOf } from '@byteloom/core/plugin';
import { binaryWriterWire } from './codec/binary-writer.js';
import { fixedWire, openArrayWire } from './codec/fixed.js';
import { withAddresses } from './layout/addresses.js';
import { choose, named, openItem } from './layout/choose.js';
import { OPTIONS, settingsOf, type LayoutOptions } from './options.js';
import { printCHeader } from './print/c-header.js';
import { printCSharp } from './print/csharp.js';

export interface CSharpOptions extends CodecOptions, LayoutOptions {}

function codecOf<S extends Schema>(schema: S, options: CSharpOptions = {}): Codec<S> {
  const { maxDepth } = limitsOf(options);
  if (options.layout === 'binary-writer')
    return createCodec(schema, binaryWriterWire(schema, settingsOf(options), maxDepth), options);
  const item = openItem(schema);
  const placement = choose(item ?? schema, options);
  const wire = item ? openArrayWire(schema, placement, maxDepth) : fixedWire(placement, maxDepth);
  // Only parsed schemas have pointers, and TypeScript does not know their fields.
  return createCodec(named(schema, () => withAddresses(schema, !!options.layout)) as S, wire, options);
}

/** C# and C structs, and what BinaryWriter writes. It leaves `importers` out, so that a bundle needs no C# parser. */
export const csharp: Format<CSharpOptions> = {
  name: 'csharp',
  extensions: ['.bin', '.dat'],
  options: OPTIONS,
  exporters: { csharp: printCSharp, c: printCHeader },
  codec: codecOf,
};
