import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { workspace } from './support.js';

const DATA = fileURLToPath(new URL('../data/', import.meta.resolve('vega-datasets')));
const names = (pattern: RegExp) => readdirSync(DATA).filter((name) => pattern.test(name));

/** Where two values first differ. A key that is absent and one that is null are the same to a table. */
function difference(a: unknown, b: unknown): string | undefined {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b)
    return (a ?? null) === (b ?? null) ? undefined : `: ${a} became ${b}`;
  if (Array.isArray(a) !== Array.isArray(b) || (Array.isArray(a) && a.length !== (b as unknown[]).length))
    return ': another shape';
  for (const key of Object.keys({ ...a, ...b })) {
    const found = difference(a[key as never], b[key as never]);
    if (found) return `.${key}${found}`;
  }
}

async function trip(name: string, flags = ''): Promise<string> {
  const { run, text, write } = workspace();
  const end = name.split('.').at(-1);
  write(`in.${end}`, readFileSync(DATA + name));
  await run(`convert in.${end} a.msgpack`);
  await run('convert a.msgpack b.arrow');
  await run(`convert b.arrow back.${end}${flags}`);
  return text(`back.${end}`);
}

describe('vega-datasets survives MessagePack and Arrow', () => {
  it.each(names(/\.json$/))('%s', async (name) => {
    const original: unknown = JSON.parse(readFileSync(DATA + name, 'utf8'));
    // Arrow holds only tables, so one object comes back as one row.
    const back: unknown = JSON.parse(await trip(name, Array.isArray(original) ? '' : ' --out-single'));
    expect(difference(original, back)).toBeUndefined();
  });

  it.each(names(/\.[ct]sv$/))('%s', async (name) => {
    const parse = (text: string) =>
      Papa.parse<string[]>(text, { skipEmptyLines: true, delimiter: name.endsWith('csv') ? ',' : '\t' }).data;
    const [original, back] = [readFileSync(DATA + name, 'utf8'), await trip(name, ' --no-escape-formulas')].map(parse);
    // A number may be spelled another way, as 1.50 and 1.5 are, but a leading zero must stay.
    const value = (cell: string) =>
      /^-?(?:0|[1-9]\d*)?(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(cell) && /^[-.]*\d/.test(cell) ? Number(cell) : cell;
    expect(
      difference(...([original, back].map((rows) => rows!.map((row) => row.map(value))) as [unknown, unknown])),
    ).toBeUndefined();
  });
});
