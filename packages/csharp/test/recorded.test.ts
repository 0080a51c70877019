import { fromHex, toHex } from '@byteloom/core';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parseCSharp } from '../src/index.js';
import { codecs, plain } from './support.js';

// .NET 10 wrote these bytes on Linux. STRUCT_RECORD=1 has interop/structs.test.ts record them again.
it.each(['marshal', 'memory', 'binary-writer'] as const)(
  'reads and writes what .NET wrote in the %s layout',
  (layout) => {
    const lines = readFileSync(new URL(`recorded/${layout}.ndjson`, import.meta.url), 'utf8')
      .trim()
      .split('\n');
    for (const { source, hex, value } of lines.map((line) => JSON.parse(line))) {
      for (const codec of codecs(parseCSharp(source).Root, { layout, autoCharSet: 'ansi' })) {
        const row = codec.decode(fromHex(hex));
        expect(plain(row), source).toEqual(value);
        expect(toHex(codec.encode(row)), source).toBe(hex);
      }
    }
  },
);
