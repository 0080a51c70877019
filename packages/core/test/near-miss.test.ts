import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { t } from '../src/index.js';
import { checkHintNames, checkOptionNames } from '../src/plugin.js';

const NAMES = ['byteOrder', 'header', 'trim', 'key', 'as'];
const check = (options: unknown) => () => checkOptionNames(options, NAMES);

describe('options', () => {
  it.each([
    ['byteorder', 'byteOrder'],
    ['byte_order', 'byteOrder'],
    ['byte-order', 'byteOrder'],
    ['yteOrder', 'byteOrder'],
    ['headers', 'header'],
    ['haeder', 'header'],
    ['heater', 'header'],
    ['tirm', 'trim'],
    ['keys', 'key'],
    ['AS', 'as'],
  ])('refuses %s, and names %s', (name, real) => {
    expect(check({ [name]: 1 })).toThrow(`there is no option "${name}". Did you mean ${real}?`);
  });

  it.each(['reader', 'trip', 'prim', 'hey', 'at', 'ask', 'order', 'byteOrderMark', '', 'constructor'])(
    'ignores "%s"',
    (name) => expect(check({ [name]: 1 })).not.toThrow(),
  );

  it('refuses any one slip in a long name', () => {
    const real = 'byteOrder';
    const slip = fc.tuple(fc.nat(real.length - 2), fc.nat(3), fc.constantFrom(...'aqz9')).map(([at, kind, letter]) => {
      const middle = [letter + real.slice(at, at + 2), real[at + 1], letter + real[at + 1], real[at + 1] + real[at]];
      return real.slice(0, at) + middle[kind] + real.slice(at + 2);
    });
    fc.assert(
      fc.property(slip, (name) => void expect(check({ [name]: 1 })).toThrow('Did you mean byteOrder?')),
      { seed: 1 },
    );
  });

  it('lets a slip pass only while ignoring it changes nothing', () => {
    expect(check({ byteorder: undefined })).not.toThrow();
    expect(check({ byteorder: 'big', byteOrder: 'big' })).not.toThrow();
    expect(check({ byteorder: 'big', byteOrder: 'little' })).toThrow('byteOrder');
  });

  it('refuses what cannot be options, but not the index that Array.map passes', () => {
    expect(check(null)).toThrow('options must be an object');
    // As released, these are ignored.
    for (const options of ['big', ['a']]) expect(check(options)).not.toThrow();
    for (const options of [undefined, 3, false]) expect(check(options)).not.toThrow();
  });
});

describe('hints', () => {
  const checkHints = (schema) => () => checkHintNames(schema, 'example', ['number', 'packed']);
  const nested = (hints) => t.struct({ trips: t.list(t.struct({ id: t.nullable(t.hint(t.i32, hints)) })) });

  it('names the field and the real name', () => {
    expect(checkHints(nested({ example: { numbr: 1 } }))).toThrow(
      'trips.id: there is no example hint "numbr". Did you mean number?',
    );
    expect(checkHints(nested({ exampel: { number: 1 }, example: { packed: true } }))).toThrow(
      'trips.id: there are hints for "exampel". Did you mean example?',
    );
  });

  it('leaves alone another format with a similar name', () => {
    expect(checkHints(nested({ example5: { number: 1, comments: true } }))).not.toThrow();
    expect(checkHints(nested({ example5: { number: 1 }, example: { number: 2, colour: 'red' } }))).not.toThrow();
  });

  it('follows recursion, and passes over a type that is not declared yet', () => {
    const Tree = t.struct({ next: t.lazy(() => Tree), leaf: t.lazy(() => Leaf) });
    expect(checkHints(Tree)).not.toThrow();
    const Leaf = t.hint(t.i32, { example: { pakced: true } });
    expect(checkHints(Tree)).toThrow('leaf: there is no example hint "pakced"');
  });
});
