import type { CodecOptions, Format, Schema } from '@byteloom/core';
import { createCodec, limitsOf, type Wire } from '@byteloom/core/plugin';
import { binaryWriterWire } from './codec/binary-writer.js';
import { fixedWire, openArrayWire } from './codec/fixed.js';
import { choose, openItem } from './layout/choose.js';
import { OPTIONS, settingsOf, type LayoutOptions } from './options.js';
import { printCHeader } from './print/c-header.js';
import { printCSharp } from './print/csharp.js';

export interface CSharpOptions extends CodecOptions, LayoutOptions {}

function wireOf(schema: Schema, options: CSharpOptions): Wire {
  const { maxDepth } = limitsOf(options);
  if (options.layout === 'binary-writer') return binaryWriterWire(schema, settingsOf(options), maxDepth);
  const item = openItem(schema);
  return item ? openArrayWire(schema, choose(item, options), maxDepth) : fixedWire(choose(schema, options), maxDepth);
}

/** C# and C structs, and what BinaryWriter writes. It leaves `importers` out, so that a bundle needs no C# parser. */
export const csharp: Format<CSharpOptions> = {
  name: 'csharp',
  extensions: ['.bin', '.dat'],
  options: OPTIONS,
  exporters: { csharp: printCSharp, c: printCHeader },
  codec: (schema, options = {}) => createCodec(schema, wireOf(schema, options), options),
};
