import { expect, it } from 'vitest';
import { createRegistry } from '../src/index.js';
import { fault } from './support.js';

const format = (name, ...extensions) => ({ name, extensions, codec() {} });
const [one, two] = [format('one', '.a', '.b'), format('two', '.b')];

it('finds a format by name or extension, in any letter case', () => {
  const registry = createRegistry([one]);
  expect([registry.get('ONE'), registry.forFile('dir.x/DATA.A')]).toEqual([one, one]);
});

it('lets a later format win, without changing the first registry', () => {
  const first = createRegistry([one]);
  expect([first.with(two).forFile('x.b'), first.forFile('x.b'), first.formats]).toEqual([two, one, [one]]);
});

it('lists the formats when none fits, and refuses what is not a format', () => {
  expect(() => createRegistry([one, two]).forFile('x.c')).toThrow('The formats are one (.a .b), two (.b).');
  for (const bad of [undefined, {}, format('x', 'bin')]) expect(() => createRegistry([bad])).toThrow(fault('argument'));
});
