// Short numbers from and to decimal text, as code with no call in it, for the inner loops of text formats.
import { isWide } from '../schema/numbers.js';
import type { NumberKind } from '../schema/types.js';
import { writeNumber } from '../values/text.js';
import type { Code } from './code.js';
import type { EncodeGenerator } from './encode.js';

const [MINUS, POINT, ZERO, NINE] = [45, 46, 48, 57] as const;

/** Expressions for a number that was scanned. */
export interface ScannedNumber {
  /** The condition under which the text is a number that `value` holds exactly as a parser would. */
  readonly valid: string;
  readonly value: string;
  /** Where the text ends, and the byte there. */
  readonly stop: string;
  readonly next: string;
}

/**
 * Writes code that scans the number at `p`, and leaves `p` alone. With a decimal `mark` it takes a fraction. Up to 15
 * digits are valid, for which one division rounds correctly; a leading zero and `-0` are not.
 */
export function emitScanNumber(code: Code, kind: NumberKind, mark?: number): ScannedNumber {
  // Nine digits cannot overflow, which lets the engine keep to integer registers.
  const narrow = kind[0] !== 'f' && !isWide(kind);
  const sign = code.const(`+(b[p] === ${MINUS})`, 'minus');
  const first = code.const(`p + ${sign}`, 'first');
  const stop = code.let(first, 'stop');
  const next = code.let(`b[${stop}]`, 'byte');
  const digits = code.let('0', 'digits');
  const add = narrow ? `(Math.imul(${digits}, 10) + ${next} - ${ZERO}) | 0` : `10 * ${digits} + (${next} - ${ZERO})`;
  const eachDigit = `for (; ${next} >= ${ZERO} && ${next} <= ${NINE}; ${next} = b[++${stop}])`;
  code.line(`${eachDigit} ${digits} = ${add};`);
  const whole = code.const(`${stop} - ${first}`, 'whole');
  let length = `${whole} <= ${narrow ? 9 : 15}`;
  let size = digits;
  if (mark !== undefined) {
    const scale = code.let('1', 'scale');
    code.block(`if (${next} === ${mark})`, () => {
      code.line(`${next} = b[++${stop}];`);
      code.line(`${eachDigit} { ${digits} = ${add}; ${scale} *= 10; }`);
    });
    length = `(${scale} > 1 ? ${stop} - ${first} <= 16 : ${stop} - ${first} === ${whole} && ${length})`;
    size = `${digits} / ${scale}`;
  }
  const leading = `(b[${first}] !== ${ZERO} ? ${whole} > 0 : ${whole} === 1 && (${digits} > 0 || ${sign} === 0))`;
  const value = narrow ? `((${digits} ^ -${sign}) + ${sign}) | 0` : `(1 - 2 * ${sign}) * ${size}`;
  return { valid: `${length} && ${leading}`, value, stop, next };
}

/** Up to four digits are worked out side by side in one word, so their count costs no branch. */
function emitSmallInteger(code: EncodeGenerator, size: string): void {
  const hundreds = code.const(`Math.imul(${size}, 5243) >> 19`, 'hundreds');
  const pairs = code.const(`${hundreds} | ((${size} - 100 * ${hundreds}) << 16)`, 'pairs');
  const tens = code.const(`(Math.imul(${pairs}, 103) >> 10) & 0xf000f`, 'tens');
  const digits = code.const(`${tens} | ((${pairs} - 10 * ${tens}) << 8)`, 'digits');
  const marked = code.const(`${digits} | 0x1000000`, 'marked');
  const zeros = code.const(`(31 - Math.clz32(${marked} & -${marked})) & 24`, 'zeroBits');
  code.line(`d.setInt32(p, (${digits} | 0x30303030) >> ${zeros}, true); p += 4 - (${zeros} >> 3);`);
}

/**
 * Writes code that appends a finite number as `writeNumber` does, where 32 bytes must be free. Small integers, and
 * floats of up to six places, take no string.
 */
export function emitWriteNumber(code: EncodeGenerator, kind: NumberKind, value: string): void {
  const write = (number: string, more = '') =>
    `p = ${code.capture(writeNumber, 'writeNumber')}(b, p, ${number}${more});`;
  if (kind === 'f32') return code.line(write(value, ", 'f32'"));
  const size = code.const(`Math.abs(${value})`, 'size');
  const sign = `b[p] = ${MINUS}; p += +(${value} < 0);`;
  if (kind !== 'f64') {
    code.block(`if (${size} < 10000)`, () => {
      code.line(sign);
      emitSmallInteger(code, code.const(`${size} | 0`));
    });
  } else {
    // No two decimals of 15 digits share a double, so one that reads back is the shortest but for its zeros.
    const millionths = code.const(`Math.floor(${size} * 1e6 + 0.5)`, 'millionths');
    code.block(`if (${size} > 0 && ${size} < 1e9 && ${millionths} / 1e6 === ${size})`, () => {
      const whole = code.const(`${size} | 0`, 'whole');
      const fraction = code.const(`(${millionths} - 1e6 * ${whole}) | 0`, 'fraction');
      code.line(`${sign} ${write(whole)}`);
      // The leading 1 keeps the fraction's zeros, and gives way to the point.
      const rest = `${write(`1000000 + ${fraction}`)} b[p - 7] = ${POINT}; while (b[p - 1] === ${ZERO}) p--;`;
      code.line(`if (${fraction} > 0) { ${rest} }`);
    });
  }
  code.line(`else ${write(value)}`);
}
