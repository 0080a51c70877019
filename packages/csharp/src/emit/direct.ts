import { isWide, NUMBERS, type NumberKind } from '@byteloom/core/plugin';
import type { Shape } from '../layout/shape.js';
import { methodOf, truthOf } from '../leaves/numbers.js';

/** The source for a leaf that is one DataView call each way. All arguments are expressions. */
export interface Direct {
  get(view: string, at: string): string;
  set(view: string, at: string, value: string): string;
  /** The condition under which `set` needs no further check. */
  accepts(value: string): string;
}

function accepts(kind: NumberKind, value: string): string {
  const { min, max } = NUMBERS[kind];
  if (isWide(kind)) {
    return `typeof ${value} === 'bigint' && BigInt.as${kind === 'u64' ? 'Uint' : 'Int'}N(64, ${value}) === ${value}`;
  }
  const number = `typeof ${value} === 'number'`;
  if (kind === 'f64') return number;
  if (kind === 'f32') return `${number} && !(Math.abs(${value}) > ${max})`;
  if (kind === 'u32' || kind === 'i32') return `${number} && (${value} ${kind === 'u32' ? '>>>' : '|'} 0) === ${value}`;
  if (min === 0) return `${number} && (${value} & ${max}) === ${value}`;
  return `${number} && (${value} | 0) === ${value} && ${value} >= ${min} && ${value} <= ${max}`;
}

/** The DataView calls for a number. For `f16` they move its bits. */
export function directNumber(kind: NumberKind, little: boolean): Direct {
  const method = methodOf(kind);
  const order = NUMBERS[kind].array.BYTES_PER_ELEMENT > 1 ? `, ${little}` : '';
  return {
    get: (view, at) => `${view}.get${method}(${at}${order})`,
    set: (view, at, value) => `${view}.set${method}(${at}, ${value}${order});`,
    accepts: (value) => accepts(kind, value),
  };
}

/** The DataView calls for a shape, if it is a number or a bool that needs no more. */
export function directOf(shape: Shape): Direct | undefined {
  const form = shape.kind === 'leaf' && !shape.partial ? shape.form : undefined;
  if (form?.is === 'number') return form.kind === 'f16' ? undefined : directNumber(form.kind, form.little);
  if (form?.is !== 'bool') return undefined;
  const bits = directNumber(form.kind, form.little);
  return {
    get: (view, at) => `${bits.get(view, at)} !== 0`,
    set: (view, at, value) => bits.set(view, at, `${value} ? ${truthOf(form.kind)} : 0`),
    accepts: (value) => `typeof ${value} === 'boolean'`,
  };
}

/** The expressions for the halves of 64 bits. */
export const loadWords = (at: string, little: boolean): [low: string, high: string] => [
  `d.getInt32(${at}${little ? '' : ' + 4'}, ${little})`,
  `d.getInt32(${at}${little ? ' + 4' : ''}, ${little})`,
];

/** The statements that store the halves of 64 bits. */
export const storeWords = (at: string, little: boolean, { low, high }: { low: string; high: string }): string =>
  `d.setInt32(${at}, ${little ? low : high}, ${little}); d.setInt32(${at} + 4, ${little ? high : low}, ${little});`;
