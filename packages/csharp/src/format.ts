import type { Codec, CodecOptions, Format, Schema, UnsharedBytes } from '@byteloom/core';
import { checkHintNames, createCodec } from '@byteloom/core/plugin';
import { PARTS } from './all-parts.js';
import { addTo } from './emit/binary-writer.js';
import { readOpenArray, readShape, writeOpenArray, writeShape } from './emit/fixed.js';
import { HINT_NAMES } from './hints.js';
import { OPTIONS, settingsOf, type LayoutOptions } from './options.js';
import type { Parts } from './parts.js';
import { printCHeader } from './print/c-header.js';
import { printCSharp } from './print/csharp.js';
import * as tables from './runtime-tables.js';
import * as values from './runtime.js';

/** The options of `csharp.codec`. */
export interface CSharpOptions extends CodecOptions, LayoutOptions {}

const emit = { addTo, readOpenArray, readShape, writeOpenArray, writeShape };
const parts: Parts = /* @__PURE__ */ Object.assign({ emit }, PARTS);

function codecOf<S extends Schema>(schema: S, options: CSharpOptions = {}): Codec<S, UnsharedBytes> {
  settingsOf(options);
  checkHintNames(schema, 'csharp', HINT_NAMES);
  return tables.build(createCodec, schema, options, parts);
}

/** C# and C structs, and what BinaryWriter writes. It leaves `importers` out, so that a bundle needs no C# parser. */
export const csharp: Format<CSharpOptions, UnsharedBytes> = {
  name: 'csharp',
  extensions: ['.bin', '.dat'],
  options: OPTIONS,
  exporters: { csharp: printCSharp, c: printCHeader },
  codec: codecOf,
  modules: { from: '@byteloom/csharp/runtime', values, tables, parts },
};
