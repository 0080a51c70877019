import { ByteloomError, concatBytes, t, Table, type Codec } from '@byteloom/core';
import type { CodecOptions, Format, Schema } from '@byteloom/core';
import { SHARE } from '@byteloom/core/plugin';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { brokenCopies } from './broken.js';
import { itUsesGeneratedCode } from './fast-path.js';
import { expectBadMessagesLeftOut, expectMessagesRoundTrip } from './messages.js';
import { generatedCodec, tablesCodecOf } from './modules.js';
import { recordSchemas, type SchemaProfile } from './schemas.js';
import { collect, comparable, cut, damages, embed, outcome, rowsOf } from './support.js';
import { valuesOf, type ValueOverride } from './values.js';

export interface Contract<Options> extends SchemaProfile {
  /** Tells apart several runs for one format. */
  title?: string;
  options?: Options;
  /** Record schemas of the format's own making, in place of those from the profile. */
  schemas?: fc.Arbitrary<Schema>;
  values?: ValueOverride;
  /** Whether generated code must do the work for ordinary rows. By default it must if the format has `modules`. */
  generates?: boolean;
}

/** CONTRACT_RUNS and CONTRACT_SEED make a longer or a different search. */
const RUNS = { numRuns: Number(process.env.CONTRACT_RUNS ?? 60), seed: Number(process.env.CONTRACT_SEED ?? 1) };

const same = (actual: unknown, expected: unknown) => expect(comparable(actual)).toEqual(comparable(expected));

const memoryOf = (table: Table) => table[SHARE]().memory;

/** Declares the tests that every format must pass. */
export function describeContract<Options extends CodecOptions>(
  format: Format<Options>,
  contract: Contract<Options> = {},
): void {
  const { title = format.name, options, generates = !!format.modules } = contract;
  const codecOf = (schema: Schema, generate: boolean) => format.codec(schema, { ...options, generate } as Options);
  describePaths(title, contract, RUNS, (schema) => [codecOf(schema, true), codecOf(schema, false)]);
  if (generates) describe(`${title} is fast`, () => itUsesGeneratedCode(format, options));
  if (!format.modules) return;
  // Each case writes and loads two modules, which takes longer than all else.
  const fewer = { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 3) };
  describePaths(`${title}, as a generated module,`, contract, fewer, (schema) => [
    generatedCodec(format, schema, options),
    codecOf(schema, false),
  ]);
}

/** `codecsOf` gives a fast codec, and the plain one that it must agree with. */
function describePaths(
  title: string,
  contract: Contract<unknown>,
  runs: typeof RUNS,
  codecsOf: (schema: Schema) => Codec[],
): void {
  const cases = (contract.schemas ?? recordSchemas(contract)).chain((schema) =>
    fc.array(valuesOf(schema, contract.values), { minLength: 1, maxLength: 10 }).map((rows) => ({ schema, rows })),
  );
  type Case = { schema: Schema; rows: unknown[]; codecs: ReturnType<typeof codecsOf> };

  function property<Extra>(name: string, extra: fc.Arbitrary<Extra>, test: (given: Case, extra: Extra) => unknown) {
    const run = async (given: Omit<Case, 'codecs'>, more: Extra) => {
      await test({ ...given, codecs: codecsOf(given.schema) }, more);
    };
    it(name, () => fc.assert(fc.asyncProperty(cases, extra, run), runs));
  }
  const withTables = (given: Case) => ({ ...given, codecs: given.codecs.map(tablesCodecOf) });
  const none = fc.constant(undefined);
  const sizes = fc.array(fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 200 })), { minLength: 1 });

  describe(`${title} keeps the format contract`, () => {
    property('round-trips a value, with the same bytes on both paths', none, ({ rows, codecs }) => {
      for (const row of rows) {
        const [fast, plain] = codecs.map((codec) => codec.encode(row));
        expect(fast).toEqual(plain);
        for (const codec of codecs) same(codec.decode(embed(fast!)), row);
      }
    });

    property('round-trips a table, with the same bytes from rows, columns and slices', fc.nat(9), (given, start) => {
      const { schema, rows, codecs } = given;
      const bytes = codecs[1]!.encodeTable(rows);
      for (const codec of codecs) {
        const table = codec.decodeTable(embed(bytes));
        same(table.toRows(), rows);
        same(memoryOf(table), memoryOf(Table.fromRows(schema, rows)));
        for (const source of [rows, table]) expect(codec.encodeTable(source)).toEqual(bytes);
        same(codec.decodeTable(codec.encodeTable(table.slice(start))).toRows(), rows.slice(start));
      }
    });

    property('returns exact-size memory that shares nothing with the input', none, ({ rows, codecs }) => {
      for (const codec of codecs) {
        const outputs = [codec.encode(rows[0]), codec.encodeTable(rows)] as const;
        for (const bytes of outputs) expect([bytes.byteOffset, bytes.buffer.byteLength]).toEqual([0, bytes.length]);
        const [value, table] = [codec.decode(outputs[0]), codec.decodeTable(outputs[1])];
        for (const bytes of outputs) bytes.fill(0xc1);
        codec.decode(codec.encode(rows.at(-1)));
        same([value, table.toRows()], [rows[0], rows]);
      }
    });

    property('decodes chosen columns into shared memory', fc.infiniteStream(fc.boolean()), (given, picks) => {
      const { schema, rows, codecs } = given;
      const whole = Table.fromRows(schema, rows, { shared: true });
      const columns = whole.columnNames.filter(() => picks.next().value).reverse();
      const sharedness = (table: Table) => memoryOf(table).map(({ buffer }) => buffer.constructor.name);
      for (const codec of codecs) {
        const table = codec.decodeTable(codec.encodeTable(rows), { columns, shared: true });
        expect(table.columnNames).toEqual(columns);
        same(table.toRows(), whole.select(columns).toRows());
        expect(sharedness(table)).toEqual(sharedness(whole.select(columns)));
      }
    });

    property('streams the same rows however the bytes are cut', sizes, async ({ rows, codecs }, lengths) => {
      for (const codec of codecs) {
        const batches = await collect(codec.decodeStream(cut(codec.encodeTable(rows), lengths), { batchRows: 3 }));
        same(
          batches.flatMap((batch) => batch.toRows()),
          rows,
        );
        expect(Math.max(...batches.map(({ length }) => length))).toBeLessThanOrEqual(3);
      }
    });

    property('writes a stream that reads back whole or in chunks', sizes, async ({ schema, rows, codecs }, lengths) => {
      for (const codec of codecs) {
        const batches = [rows.slice(0, 2), [], Table.fromRows(schema, rows.slice(2))];
        const bytes = concatBytes(await collect(codec.encodeStream(batches)));
        same(codec.decodeTable(bytes).toRows(), rows);
        same(await rowsOf(codec.decodeStream(cut(bytes, lengths))), rows);
        expect(codec.decodeTable(concatBytes(await collect(codec.encodeStream([])))).length).toBe(0);
      }
    });

    property(
      'answers damaged bytes with a value or a ByteloomError, alike on both paths',
      fc.array(damages, { minLength: 5 }),
      async ({ rows, codecs }, list) => {
        const [value, table] = [codecs[1]!.encode(rows[0]), codecs[1]!.encodeTable(rows)];
        for (const damage of list) {
          const [fast, plain] = codecs.map((codec) => [
            outcome(() => codec.decode(damage(value))),
            outcome(() => codec.decodeTable(damage(table)).toRows()),
          ]);
          expect(fast).toEqual(plain);
          const streamed = await rowsOf(codecs[0]!.decodeStream(cut(damage(table), [7]))).catch((error: unknown) => {
            if (!(error instanceof ByteloomError)) throw error;
          });
          // A stream must never pass what a whole read refuses, nor the other way round.
          expect(streamed && comparable(streamed)).toEqual('value' in plain![1]! ? plain![1].value : undefined);
        }
      },
    );

    property(
      'round-trips separate messages, from any source of them',
      fc.infiniteStream(fc.boolean()),
      (given, picks) => expectMessagesRoundTrip(withTables(given), () => picks.next().value),
    );

    property('leaves out whole each message that decode refuses', fc.array(damages, { minLength: 4 }), (given, list) =>
      expectBadMessagesLeftOut(withTables(given), list),
    );

    const wrong = fc.constantFrom<unknown>(
      undefined,
      null,
      'text',
      '\ud800',
      1.5,
      -1,
      2 ** 60,
      1n << 70n,
      NaN,
      true,
      [],
      {},
      new Date(NaN),
    );
    property(
      'answers a wrong value with bytes or a ByteloomError, alike on both paths',
      fc.tuple(fc.nat(), wrong),
      ({ rows, codecs }, [pick, value]) => {
        const entries = Object.entries(rows[0] as object);
        const row = Object.fromEntries(
          entries.map(([name, old], k) => [name, k === pick % entries.length ? value : old]),
        );
        const [fast, plain] = codecs.map((codec) => [
          outcome(() => codec.encode(row)),
          outcome(() => codec.encodeTable([...rows, row])),
        ]);
        expect(fast).toEqual(plain);
      },
    );

    property('refuses to write a date, a time or a union that breaks its rule', none, ({ schema, rows, codecs }) => {
      const written = brokenCopies(schema, rows[0]).filter((row) =>
        codecs.some((codec) =>
          [outcome(() => codec.encode(row)), outcome(() => codec.encodeTable([row]))].some(
            (result) => 'value' in result,
          ),
        ),
      );
      expect(written).toEqual([]);
    });

    it('names the row and the field of a number that does not fit', () => {
      for (const codec of codecsOf(t.struct({ id: t.i32, delay: t.i16 }))) {
        const rows = [1, 40000].map((delay) => ({ id: 1, delay }));
        expect(() => codec.encodeTable(rows)).toThrow(
          expect.objectContaining({ code: 'range', path: 'rows[1].delay' }),
        );
      }
    });

    it('reads a long table from a web stream, and refuses detached input', async () => {
      const rows = Array.from({ length: 5000 }, (_, id) => ({ id, half: id / 2 }));
      for (const codec of codecsOf(t.struct({ id: t.i32, half: t.f64 }))) {
        const bytes = codec.encodeTable(rows);
        expect(codec.decodeTable(bytes).toRows()).toEqual(rows);
        expect(await rowsOf(codec.decodeStream(new Blob([bytes.slice()]).stream()))).toEqual(rows);
        structuredClone(bytes, { transfer: [bytes.buffer] });
        for (const read of [codec.decode, codec.decodeTable]) {
          expect(() => read(bytes)).toThrow(expect.objectContaining({ code: 'detached' }));
        }
      }
    });
  });
}
