// Code for a record as programs write it: keys in the schema's order, short numbers, and ASCII text with no escapes.
// Whatever does not match is left where it stands for the general code.
import { calendarBytesOf, derived, emitScanNumber, isNumberKind, unwrap } from '@byteloom/core/plugin';
import type { Code, DecodeGenerator, Sink } from '@byteloom/core/plugin';
import type { ReadOptions } from '../guess.js';
import { BACKSLASH, CLOSE_OBJECT, COMMA, QUOTE } from '../tokens.js';

const [SPACE, DASH, POINT, COLON, LETTER_Z] = [0x20, 0x2d, 0x2e, 0x3a, 0x5a];

/** Whether a record gets this code. More fields would make it too long to be optimised, or for a small bundle. */
export const isUnrolled = (code: Code, fields: number): boolean => fields <= (code.small ? 12 : 48);

/** The condition under which fixed text stands at an offset, compared four bytes at a time. */
export function textAt(at: string, text: string): { test: string; length: number } {
  const bytes = new TextEncoder().encode(text);
  const view = new DataView(bytes.buffer);
  const { length } = bytes;
  const tests = [`${at} + ${length} < end`];
  if (length < 4) bytes.forEach((byte, k) => tests.push(`b[${at} + ${k}] === ${byte}`));
  for (let k = 0; length >= 4 && k < length; k += 4) {
    // The last word may overlap the one before it.
    const from = Math.min(k, length - 4);
    tests.push(`d.getInt32(${at} + ${from}, true) === ${view.getInt32(from, true)}`);
  }
  return { test: tests.join(' && '), length };
}

/** After a guess, what looks like a date or a time is not taken for a string unseen. */
export const mayBeTime = (start: string): string => `(b[${start} + 4] === ${DASH} || b[${start} + 2] === ${COLON})`;

/** The count that a date's or a time's text stands for, or NaN. */
export function calendarCount(
  code: DecodeGenerator,
  into: Sink,
  start: string,
  stop: string,
  guessed?: boolean,
): string {
  const { type } = into;
  const read = `${code.capture(derived(calendarBytesOf, type), 'calendar')}.read(b, ${start}, ${stop})`;
  if (!guessed || type.kind !== 'timestamp' || type.date) return read;
  // An inferred timestamp has hints if its texts name no zone.
  return `(b[${stop} - 1] ${type.hints ? '!==' : '==='} ${LETTER_Z} ? ${read} : NaN)`;
}

/** Leaves `stop` at the first quote, backslash or control character, or near the end, testing four bytes at a time. */
function emitScanText(code: DecodeGenerator): string {
  const stop = code.let('p + 1', 'stop');
  code.block(`for (; ${stop} + 4 <= end; ${stop} += 4)`, () => {
    const word = code.const(`d.getInt32(${stop}, true)`, 'word');
    // A subtraction sets a byte's top bit if the byte was below its subtrahend. Only the lowest such bit is certain.
    const below = [
      `(${word} - 0x20202020)`,
      ...[QUOTE, BACKSLASH].map((byte) => `((${word} ^ ${byte * 0x01010101}) - 0x01010101)`),
    ];
    const found = code.const(`(${below.join(' | ')} | ${word}) & 0x80808080`, 'found');
    code.line(`if (${found} !== 0) { ${stop} += (31 - Math.clz32(${found} & -${found})) >> 3; break; }`);
  });
  return stop;
}

/** Writes code that reads a field's value if it stands as usual, and otherwise runs `general`. */
export function emitUsualValue(code: DecodeGenerator, into: Sink, options: ReadOptions, general: () => void): void {
  const { type } = unwrap(into.schema);
  const label = code.name('value');
  const done = (stop: string) => code.line(`p = ${stop}; break ${label};`);
  code.block(`${label}:`, () => {
    code.line(`if (b[p] === ${SPACE}) p++;`);
    if (isNumberKind(type.kind)) {
      const { valid, value, stop, next } = emitScanNumber(code, type.kind, type.kind[0] === 'f' ? POINT : undefined);
      code.block(`if ((${next} === ${COMMA} || ${next} === ${CLOSE_OBJECT}) && ${valid})`, () => {
        into.setNumber(value);
        done(stop);
      });
    } else if (type.kind === 'bool') {
      for (const word of ['true', 'false']) {
        code.block(`if (${textAt('p', word).test})`, () => {
          into.set(word);
          done(`p + ${word.length}`);
        });
      }
    } else if (type.kind === 'string' || calendarBytesOf(type)) {
      code.block(`if (b[p] === ${QUOTE})`, () => {
        const stop = emitScanText(code);
        const closed = `${stop} < end && b[${stop}] === ${QUOTE}`;
        const start = code.const('p + 1', 'start');
        const count =
          type.kind !== 'string' &&
          code.const(`${closed} ? ${calendarCount(code, into, start, stop, options.guessed)} : NaN`);
        const doubt = options.guessed && options.inferTimes ? ` && !${mayBeTime(start)}` : '';
        code.block(`if (${count ? `${count} === ${count}` : closed + doubt})`, () => {
          if (count) into.setNumber(count);
          else into.setText(start, stop);
          done(`${stop} + 1`);
        });
      });
    }
    general();
  });
}
