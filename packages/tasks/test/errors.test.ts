import { ByteloomError, t, Table } from '@byteloom/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { packError, unpackError } from '../src/messages/errors.js';
import { errorOf, inTask, start } from './support.js';

const carried = (error) => unpackError(structuredClone(packError(error)));

it('keeps what the classes of an error give it, without making it enumerable', async () => {
  const error = await errorOf(
    inTask(start(), () => {
      class HttpError extends RangeError {
        #status = 503;
        get status() {
          return this.#status;
        }
        get broken() {
          throw new Error('no');
        }
        retry() {}
      }
      class BusyError extends HttpError {}
      Object.assign(BusyError.prototype, { name: 'BusyError', code: 'E_BUSY' });
      throw new BusyError('later');
    }),
  );
  expect(error).toBeInstanceOf(RangeError);
  expect([error.name, error.message, error.code, error.status]).toEqual(['BusyError', 'later', 'E_BUSY', 503]);
  expect([Object.keys(error), 'retry' in error, 'broken' in error]).toEqual([[], false, false]);
});

it('keeps a DOMException, with the code that Web IDL gives its name', () => {
  const error = carried(new Error('outer', { cause: new DOMException('stop', 'AbortError') })).cause;
  expect(error).toBeInstanceOf(DOMException);
  expect([error.name, error.message, error.code]).toEqual(['AbortError', 'stop', 20]);
});

it('keeps all of a ByteloomError', () => {
  const original = new ByteloomError('range', 'too big', { path: 'rows[1]', offset: 9, advice: 'Widen it.' });
  const error = carried(original);
  expect(error).toBeInstanceOf(ByteloomError);
  expect([{ ...error }, error.message, error.parts]).toEqual([{ ...original }, original.message, original.parts]);
});

it('describes only what cannot be cloned, at any depth', () => {
  const request = {
    sent: new Date(5),
    tries: [1, () => {}],
    headers: new Map([['a', Symbol('b')]]),
    cache: new WeakMap(),
  };
  const inner = Object.assign(new TypeError('reset'), { errno: 104 });
  const error = carried(Object.assign(new Error('failed'), { request, causes: new Set([{ inner }]) }));
  expect(error.request).toEqual({
    sent: new Date(5),
    tries: [1, 'a function'],
    headers: new Map([['a', 'Symbol(b)']]),
    cache: 'a WeakMap',
  });
  expect([...error.causes][0].inner).toMatchObject({ name: 'TypeError', errno: 104 });
  expect(carried({ status: 404, retry() {} })).toEqual({ status: 404, retry: 'a function' });
});

it('keeps cycles, and ends on a getter that makes a new error each time', () => {
  class Endless extends Error {
    get next() {
      return new Endless('more');
    }
  }
  const error = new Endless('first');
  error.context = { error };
  const copy = carried(error);
  expect([copy.context.error === copy, copy.next.next.message]).toEqual([true, 'more']);
});

it('keeps tables and Buffers among the properties', () => {
  const error = carried(Object.assign(new Error(), { rows: Table.fromRows(t.i32, [7]), body: Buffer.from('hi') }));
  expect([error.rows.get(0), error.body.toString()]).toEqual([7, 'hi']);
});

it('carries any cloneable property as structuredClone does', () => {
  const values = fc.anything({
    withMap: true,
    withSet: true,
    withDate: true,
    withBigInt: true,
    withTypedArray: true,
    withSparseArray: true,
  });
  fc.assert(
    fc.property(values, (value) => {
      expect(carried(Object.assign(new Error(), { value })).value).toEqual(structuredClone(value));
    }),
    { seed: 1, numRuns: 300 },
  );
});
