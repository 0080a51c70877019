import type { DecodeGenerator, EncodeGenerator } from '@byteloom/core/plugin';
import { longLength } from '../decode/head.js';
import { skip } from '../decode/skip.js';
import { isCompressed } from '../lz4.js';
import type { Dialect } from '../options.js';
import { ARRAY, FAMILIES, SIZES, TEXT } from '../tags.js';

export const emitFamily = (code: DecodeGenerator, tag = 'd.getUint8(p)'): string =>
  `${code.capture(FAMILIES, 'FAMILIES')}[${tag}]`;

/** Writes code that moves past the head of a value whose family is known, and returns the name of its length. */
export function emitTakeLength(code: DecodeGenerator): string {
  const length = code.const(`${code.capture(longLength, 'longLength')}(r, p, -1)`, 'length');
  code.line('p = r.position;');
  return length;
}

/** As `readLength`, for text, arrays and maps. The short form is read in place. */
export function emitLength(code: DecodeGenerator, family: number, tag = 'd.getUint8(p)'): string {
  const [base, most] = family === TEXT ? ['0xa0', 31] : [family === ARRAY ? '0x90' : '0x80', 15];
  const length = code.let(`${tag} ^ ${base}`, 'length');
  code.line(`if (${length} <= ${most}) p++;`);
  code.line(`else { ${length} = ${code.capture(longLength, 'longLength')}(r, p, ${family}); p = r.position; }`);
  return length;
}

export const emitIsCompressed = (code: DecodeGenerator, dialect: Dialect): string =>
  `${code.capture(isCompressed, 'isCompressed')}(b, p, end, ${code.capture(dialect, 'dialect')})`;

export function emitSkip(code: DecodeGenerator, count: string | number, dialect: Dialect): void {
  const call = `${code.capture(skip, 'skip')}(r, p, ${count}, ${code.capture(dialect, 'dialect')})`;
  if (count !== 1) return code.line(`p = ${call};`);
  const size = code.const(`${code.capture(SIZES, 'SIZES')}[d.getUint8(p)]`, 'size');
  code.line(`p = ${size} > 0 ? p + ${size} : ${call};`);
}

export function emitSwitch<T>(
  code: DecodeGenerator | EncodeGenerator,
  subject: string,
  cases: readonly (readonly [unknown, T])[],
  body: (item: T) => void,
  otherwise?: string,
): void {
  code.block(`switch (${subject})`, () => {
    for (const [value, item] of cases) {
      code.block(`case ${code.literal(value as number | string)}:`, () => {
        body(item);
        code.line('break;');
      });
    }
    if (otherwise) code.line(`default: ${otherwise}`);
  });
}
