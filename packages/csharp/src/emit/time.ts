import { DAY, END_MS, EPOCH_MS, fromOle, toOle } from '../leaves/time.js';
import { loadWords, storeWords } from './direct.js';
import type { LeafEmitters } from './leaves.js';

const WORD = 4_294_967_296;
const EPOCH_TICKS = /* @__PURE__ */ ticksOf(EPOCH_MS);
const END_TICKS = /* @__PURE__ */ ticksOf(END_MS);

function ticksOf(milliseconds: number): bigint {
  return BigInt(milliseconds) * 10_000n;
}

const highOf = (ticks: bigint) => Number(ticks >> 32n);
const lowOf = (ticks: bigint) => Number(BigInt.asUintN(32, ticks));

/** For days from year 1. */
export function dateOnlyEmitters(little: boolean): LeafEmitters {
  const [epoch, end] = [EPOCH_MS / DAY, END_MS / DAY];
  const inRange = (days: string) => `${days} >= 0 && ${days} < ${end}`;
  return {
    read(code, into, at) {
      const days = code.const(`d.getInt32(${at}, ${little})`, 'days');
      code.bailUnless(inRange(days));
      into.setNumber(`(${days} - ${epoch}) * ${DAY}`);
    },
    write(code, from, at) {
      const { low, high } = from.words();
      const days = code.const(`(${high} * ${WORD} + (${low} >>> 0)) / ${DAY} + ${epoch}`, 'days');
      code.bailUnless(inRange(days));
      code.line(`d.setInt32(${at}, ${days}, ${little});`);
    },
  };
}

/** For ticks since midnight, in a field of another unit. A day's nanoseconds are exact as a number. */
export function timeOnlyEmitters(unit: 'us' | 'ns', little: boolean): LeafEmitters {
  const [toUnit, toTicks] = unit === 'us' ? ['/ 10', '* 10'] : ['* 100', '/ 100'];
  return {
    read(_, into, at) {
      const [low, high] = loadWords(at, little);
      into.setNumber(`(${high} * ${WORD} + (${low} >>> 0)) ${toUnit}`);
    },
    write(code, from, at) {
      const { low, high } = from.words();
      const ticks = code.const(`(${high} * ${WORD} + (${low} >>> 0)) ${toTicks}`, 'ticks');
      code.bailIf(`Math.floor(${ticks}) !== ${ticks}`);
      code.line(storeWords(at, little, { low: `${ticks} | 0`, high: `${ticks} / ${WORD} | 0` }));
    },
  };
}

/** For ticks from year 1. */
export function dateTimeEmitters(unit: 'ms' | '100ns', little: boolean): LeafEmitters {
  const inRange = (low: string, high: string) =>
    `${high} < ${highOf(END_TICKS)} || (${high} === ${highOf(END_TICKS)} && ${low} < ${lowOf(END_TICKS)})`;

  // Long division and multiplication by words: every step stays below 2^53, so none needs a bigint.
  return {
    read(code, into, at) {
      const words = loadWords(at, little);
      const [low, high] = [code.const(`${words[0]} >>> 0`), code.const(`${words[1]} & 0x3fffffff`)];
      code.bailUnless(inRange(low, high));
      if (unit === 'ms') {
        const rest = `Math.floor((${high} % 10000 * ${WORD} + ${low}) / 10000)`;
        return into.setNumber(`(${high} / 10000 | 0) * ${WORD} + ${rest} - ${EPOCH_MS}`);
      }
      const borrow = `(${low} < ${lowOf(EPOCH_TICKS)} ? 1 : 0)`;
      into.setWords(`(${low} - ${lowOf(EPOCH_TICKS)}) | 0`, code.const(`${high} - ${highOf(EPOCH_TICKS)} - ${borrow}`));
    },
    write(code, from, at) {
      const words = from.words();
      const scale = unit === 'ms' ? ' * 10000' : '';
      const sum = code.const(`(${words.low} >>> 0)${scale} + ${lowOf(EPOCH_TICKS)}`);
      const high = code.const(`${words.high}${scale} + ${highOf(EPOCH_TICKS)} + Math.floor(${sum} / ${WORD})`);
      const low = code.const(`${sum} >>> 0`);
      code.bailUnless(`${high} >= 0 && (${inRange(low, high)})`);
      code.line(storeWords(at, little, { low, high: `${high} | 0x40000000` }));
    },
  };
}

/** For a marshalled DateTime, as a Date. */
export function oleDateEmitters(little: boolean): LeafEmitters {
  return {
    read: (code, into, at) => into.setNumber(`${code.capture(fromOle, 'fromOle')}(d.getFloat64(${at}, ${little}))`),
    write(code, from, at) {
      const { low, high } = from.words();
      code.line(`d.setFloat64(${at}, ${code.capture(toOle, 'toOle')}(${high} * ${WORD} + (${low} >>> 0)), ${little});`);
    },
  };
}
