// Both paths give the same results, so only watching the generated functions shows that they do any work.
import { decodeMessages, encodeMessages, t, type Codec, type CodecOptions, type Format } from '@byteloom/core';
import { readPlain, writePlain } from '@byteloom/core/runtime';
import { load } from '@byteloom/core/runtime/tables';
import { expect, it, vi } from 'vitest';
import { loadGenerated } from './modules.js';

type Generated = (...args: unknown[]) => unknown;

const SCHEMA = t.struct({ id: t.i32, half: t.f64 });
const ROWS = Array.from({ length: 20 }, (_, id) => ({ id, half: id / 2 }));

/** So little that calling the code for one value, row by row, does not pass for a generated loop. */
const ONE_VALUE = 1 / ROWS.length;

class Watcher {
  #handedOver = 0;
  #handled = 0;

  /** In place of what generated code calls to hand a value to the plain path. */
  counting = (helper: unknown): unknown =>
    helper === readPlain || helper === writePlain
      ? (...args: unknown[]) => (this.#handedOver++, (helper as Generated)(...args))
      : helper;

  watching(generated: Generated, loop: boolean): Generated {
    return (...args) => {
      const before = this.#handedOver;
      const result = generated(...args);
      if (this.#handedOver === before) this.#handled += loop ? (result as number) - (args[2] as number) : ONE_VALUE;
      return result;
    };
  }

  /** The calls in which generated code left most of the work to the plain path. */
  slowCalls(codec: Codec, values: boolean): string[] {
    const [value, bytes] = [codec.encode(ROWS[3]), codec.encodeTable(ROWS)];
    const table = codec.decodeTable(bytes);
    const tableCalls = {
      decodeTable: () => codec.decodeTable(bytes),
      'decodeTable with columns': () => codec.decodeTable(bytes, { columns: ['half'] }),
      'encodeTable from rows': () => codec.encodeTable(ROWS),
      'encodeTable from columns': () => codec.encodeTable(table),
    };
    const valueCalls = { decode: () => codec.decode(value), encode: () => codec.encode(ROWS[3]) };
    const messages = encodeMessages(codec, ROWS);
    const messageCalls = {
      decodeMessages: () => decodeMessages(codec, messages),
      'decodeMessages with columns': () => decodeMessages(codec, new Set(messages), { columns: ['half'] }),
      encodeMessages: () => encodeMessages(codec, table),
    };
    return Object.entries({ ...tableCalls, ...(values && { ...valueCalls, ...messageCalls }) }).flatMap(
      ([name, call]) => {
        this.#handled = 0;
        call();
        return this.#handled < (name in valueCalls ? ONE_VALUE : ROWS.length / 2) ? [name] : [];
      },
    );
  }
}

/** Declares the tests that fail if a format's generator always gives up. */
export function itUsesGeneratedCode<Options extends CodecOptions>(format: Format<Options>, options?: Options): void {
  it('reads and writes ordinary rows with code that it compiles', { tags: ['needs-eval'] }, () => {
    const watcher = new Watcher();
    const construct = (real: FunctionConstructor, parts: string[]) => (values: unknown[]) =>
      watcher.watching(new real(...parts)(values.map(watcher.counting)), parts.at(-1)!.endsWith('return rows;'));
    vi.stubGlobal('Function', new Proxy(Function, { construct }));
    try {
      expect(watcher.slowCalls(format.codec(SCHEMA, options), !!format.modules)).toEqual([]);
    } finally {
      vi.unstubAllGlobals();
    }
  });

  if (!format.modules) return;
  it("reads and writes ordinary rows with a generated module's code", () => {
    const watcher = new Watcher();
    const watched = (makers: object) =>
      Object.fromEntries(
        Object.entries(makers).map(([job, make]) => [
          job,
          (...args: unknown[]) => watcher.watching(make(...args), !job.endsWith('Value')),
        ]),
      );
    const overrides = {
      readPlain: watcher.counting(readPlain),
      writePlain: watcher.counting(writePlain),
      load: ((schema, generated) => load(schema, { ...generated, code: generated.code.map(watched) })) as typeof load,
    };
    expect(watcher.slowCalls(loadGenerated(format, SCHEMA, { options, tables: true, overrides }), true)).toEqual([]);
  });
}
