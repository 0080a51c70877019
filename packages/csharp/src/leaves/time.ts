import { ByteloomError, type DurationNode, type TimestampNode } from '@byteloom/core';
import { describe, fromNanoseconds, NANOSECONDS, toNanoseconds } from '@byteloom/core/plugin';
import type { Leaf } from './leaf.js';
import { loadWords, numberLeaf, storeWords } from './numbers.js';

/** Milliseconds from year 1 to 1970, and to year 10000. */
const [EPOCH_MS, END_MS] = [62_135_596_800_000, 315_537_897_600_000];
const [EPOCH_TICKS, END_TICKS] = [621_355_968_000_000_000n, 3_155_378_976_000_000_000n];
const DAY = 86_400_000;
/** OLE dates count days from 1899-12-30, and start in year 100. */
const [OLE_ZERO_MS, OLE_FIRST_MS] = [-2_209_161_600_000, -59_011_459_200_000];
const WORD = 4_294_967_296;

const highOf = (ticks: bigint) => Number(ticks >> 32n);
const lowOf = (ticks: bigint) => Number(BigInt.asUintN(32, ticks));

function countOf(type: TimestampNode | DurationNode, value: unknown, unit: '100ns' | 'ms', name: string): bigint {
  const nanoseconds = toNanoseconds(type, value);
  if (nanoseconds % NANOSECONDS[unit] === 0n) return nanoseconds / NANOSECONDS[unit];
  const step = unit === 'ms' ? 'milliseconds' : 'ticks of 100 ns';
  throw new ByteloomError('range', `${name} holds whole ${step}, found ${nanoseconds} ns`, {
    advice: 'Round it first.',
  });
}

const outside = (value: unknown, years: string) =>
  new ByteloomError('range', `${value instanceof Date ? value.toISOString() : describe(value)} is outside ${years}`);

/** A TimeSpan, or for a time of day a TimeOnly. Both are a count of ticks. */
export function timeSpanLeaf(type: DurationNode, little: boolean): Leaf {
  const ticks = { ...numberLeaf('i64', little), name: type.time ? 'TimeOnly' : 'TimeSpan' };
  const inTicks = type.unit === '100ns';
  if (inTicks && !type.time) return ticks;
  return {
    ...ticks,
    partial: true,
    read: (view, _, at) => fromNanoseconds(type, view.getBigInt64(at, little) * 100n),
    write(view, _, at, value) {
      const count = countOf(type, value, '100ns', `a ${ticks.name}`);
      if (BigInt.asIntN(64, count) !== count) throw outside(value, 'the range of a TimeSpan');
      view.setBigInt64(at, count, little);
    },
    emitRead: inTicks ? ticks.emitRead : undefined,
    emitWrite: inTicks ? ticks.emitWrite : undefined,
    direct: undefined,
  };
}

/** A DateOnly: the days from year 1. */
export function dateOnlyLeaf(type: TimestampNode, little: boolean): Leaf {
  const [epoch, end] = [EPOCH_MS / DAY, END_MS / DAY];
  const inRange = (days: string) => `${days} >= 0 && ${days} < ${end}`;
  return {
    kind: 'leaf',
    name: 'DateOnly',
    size: 4,
    align: 4,
    c: 'int32_t',
    partial: true,
    read(view, _, at) {
      const days = view.getUint32(at, little);
      if (days < end) return new Date((days - epoch) * DAY);
      throw new ByteloomError('malformed', `${days} days are beyond the last DateOnly`);
    },
    write(view, _, at, value) {
      const days = Number(countOf(type, value, 'ms', 'a DateOnly')) / DAY + epoch;
      if (days < 0 || days >= end) throw outside(value, 'years 1 to 9999, which a DateOnly holds');
      view.setInt32(at, days, little);
    },
    emitRead(code, into, at) {
      const days = code.const(`d.getInt32(${at}, ${little})`, 'days');
      code.bailUnless(inRange(days));
      into.setNumber(`(${days} - ${epoch}) * ${DAY}`);
    },
    emitWrite(code, from, at) {
      const { low, high } = from.words();
      const days = code.const(`(${high} * ${WORD} + (${low} >>> 0)) / ${DAY} + ${epoch}`, 'days');
      code.bailUnless(inRange(days));
      code.line(`d.setInt32(${at}, ${days}, ${little});`);
    },
  };
}

/** Ticks from year 1 under two bits of kind, which is ignored on reading and UTC on writing. */
export function dateTimeLeaf(type: TimestampNode, little: boolean): Leaf {
  const leaf: Leaf = {
    kind: 'leaf',
    name: 'DateTime',
    size: 8,
    align: 8,
    c: 'uint64_t',
    partial: true,
    isLoose: () => true,
    read(view, _, at) {
      const ticks = BigInt.asUintN(62, view.getBigUint64(at, little));
      if (ticks >= END_TICKS) throw new ByteloomError('malformed', `${ticks} ticks are beyond the last DateTime`);
      return fromNanoseconds(type, (ticks - EPOCH_TICKS) * 100n);
    },
    write(view, _, at, value) {
      const ticks = countOf(type, value, '100ns', 'a DateTime') + EPOCH_TICKS;
      if (ticks < 0n || ticks >= END_TICKS) throw outside(value, 'years 1 to 9999, which a DateTime holds');
      view.setBigUint64(at, ticks | (1n << 62n), little);
    },
  };
  if (type.unit !== 'ms' && type.unit !== '100ns') return leaf;
  const inRange = (low: string, high: string) =>
    `${high} < ${highOf(END_TICKS)} || (${high} === ${highOf(END_TICKS)} && ${low} < ${lowOf(END_TICKS)})`;

  // Long division and multiplication by words: every step stays below 2^53, so none needs a bigint.
  return {
    ...leaf,
    emitRead(code, into, at) {
      const words = loadWords(at, little);
      const [low, high] = [code.const(`${words[0]} >>> 0`), code.const(`${words[1]} & 0x3fffffff`)];
      code.bailUnless(inRange(low, high));
      if (type.unit === 'ms') {
        const rest = `Math.floor((${high} % 10000 * ${WORD} + ${low}) / 10000)`;
        return into.setNumber(`(${high} / 10000 | 0) * ${WORD} + ${rest} - ${EPOCH_MS}`);
      }
      const borrow = `(${low} < ${lowOf(EPOCH_TICKS)} ? 1 : 0)`;
      into.setWords(`(${low} - ${lowOf(EPOCH_TICKS)}) | 0`, code.const(`${high} - ${highOf(EPOCH_TICKS)} - ${borrow}`));
    },
    emitWrite(code, from, at) {
      const words = from.words();
      const scale = type.unit === 'ms' ? ' * 10000' : '';
      const sum = code.const(`(${words.low} >>> 0)${scale} + ${lowOf(EPOCH_TICKS)}`);
      const high = code.const(`${words.high}${scale} + ${highOf(EPOCH_TICKS)} + Math.floor(${sum} / ${WORD})`);
      const low = code.const(`${sum} >>> 0`);
      code.bailUnless(`${high} >= 0 && (${inRange(low, high)})`);
      code.line(storeWords(at, little, { low, high: `${high} | 0x40000000` }));
    },
  };
}

/** Before day zero the fraction still runs forwards: -1.25 is a day back, then six hours on. */
function fromOle(days: number): number {
  const signed = Math.trunc(days * DAY + (days >= 0 ? 0.5 : -0.5));
  const time = OLE_ZERO_MS + (signed < 0 ? signed - 2 * (signed % DAY) : signed);
  if (days > -657435 && time < END_MS - EPOCH_MS) return time;
  throw new ByteloomError('malformed', `${days} is not an OLE date`);
}

function toOle(time: number): number {
  // An unset DateTime is marshalled as zero.
  if (time === -EPOCH_MS) return 0;
  if (time < OLE_FIRST_MS || time >= END_MS - EPOCH_MS) {
    throw outside(Math.abs(time) <= 8.64e15 ? new Date(time) : time, 'years 100 to 9999, which an OLE date holds');
  }
  const since = time - OLE_ZERO_MS;
  return (since % DAY < 0 ? since - 2 * (DAY + (since % DAY)) : since) / DAY;
}

/** A marshalled DateTime. */
export function oleDateLeaf(type: TimestampNode, little: boolean): Leaf {
  const leaf: Leaf = {
    kind: 'leaf',
    name: 'OLE date',
    size: 8,
    align: 8,
    c: 'double',
    partial: true,
    isLoose: () => true,
    read: (view, _, at) => fromNanoseconds(type, BigInt(fromOle(view.getFloat64(at, little))) * NANOSECONDS.ms),
    write: (view, _, at, value) =>
      view.setFloat64(at, toOle(Number(countOf(type, value, 'ms', 'a marshalled DateTime'))), little),
  };
  if (type.unit !== 'ms') return leaf;
  return {
    ...leaf,
    emitRead: (code, into, at) => into.setNumber(`${code.capture(fromOle, 'fromOle')}(d.getFloat64(${at}, ${little}))`),
    emitWrite(code, from, at) {
      const { low, high } = from.words();
      code.line(`d.setFloat64(${at}, ${code.capture(toOle, 'toOle')}(${high} * ${WORD} + (${low} >>> 0)), ${little});`);
    },
  };
}
