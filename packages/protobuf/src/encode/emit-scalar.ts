import { isWide, storageOf, type EncodeGenerator, type Run, type Source } from '@byteloom/core/plugin';
import { isCompact } from '../functions.js';
import { FIXED32, FIXED64, type Scalar } from '../model/types.js';
import { putVarint, refitText } from './wire.js';

/** A value that generated code has loaded and checked. */
export interface Loaded {
  /** The condition that it is not zero, false or empty. */
  readonly nonzero: string;
  /** Writes it after the bytes of a tag, if any. */
  write(tag: readonly number[]): void;
}

/** Writes constant bytes, and keeps `more` free after them. */
export function emitBytes(code: EncodeGenerator, bytes: readonly number[], more = 0): void {
  code.reserve(bytes.length + more);
  if (bytes.length > 0) code.line(bytes.map((byte) => `b[p++] = ${byte};`).join(' '));
}

/** `high` is `'0'` for 32 unsigned bits, and missing for 32 signed ones. */
function emitVarint(code: EncodeGenerator, low: string, high: string | undefined, signed = false): void {
  const small = high === undefined || high === '0' ? '' : `${high} === 0 && `;
  const general = `p = ${code.capture(putVarint, 'putVarint')}(b, p, ${low} | 0, ${high ?? `${low} >> 31`});`;
  if (isCompact(code)) return code.line(general);
  code.line(`if (${small}${low} >>> 7 === 0) b[p++] = ${low};`);
  code.line(`else if (${small}${low} >>> 14 === 0) { b[p] = ${low} | 128; b[p + 1] = ${low} >> 7; p += 2; }`);
  if (signed) {
    code.block(`else if (${high === undefined ? '' : `${high} === -1 && `}${low} >> 14 === -1)`, () => {
      code.line(`b[p] = ${low} | 128; b[p + 1] = ${low} >> 7;`);
      code.line('d.setInt32(p + 2, -1, true); d.setInt32(p + 6, 0x1ffffff, true); p += 10;');
    });
  }
  code.line(`else ${general}`);
}

function loadRun(code: EncodeGenerator, run: Run): Loaded {
  const { size } = run;
  return {
    nonzero: `${size} !== 0`,
    write(tag) {
      code.reserve(run.bound);
      emitBytes(code, tag, 5);
      code.line(`if (${size} < 128) b[p++] = ${size};`);
      code.line(`else p = ${code.capture(putVarint, 'putVarint')}(b, p, ${size}, 0);`);
      const stop = run.write('p');
      const refit = () => `${code.capture(refitText, 'refitText')}(b, p, ${stop}, ${size})`;
      code.line(run.exact ? `p = ${stop};` : `p = ${stop} - p === ${size} ? ${stop} : ${refit()};`);
    },
  };
}

/** An integer as the halves that its protobuf type needs. Bails if it does not fit that type. */
function loadInteger(code: EncodeGenerator, { holds, type }: Scalar, from: Source): { low: string; high?: string } {
  const storage = storageOf(type)!;
  const sameSign = storage[0] === holds[0];
  if (isWide(storage)) {
    const { low, high } = from.words();
    if (!sameSign) code.bailIf(`${high} < 0`);
    if (isWide(holds)) return { low, high };
    code.bailIf(`${high} !== ${holds === 'i32' ? `${low} >> 31` : 0}`);
    return { low };
  }
  const value = from.value();
  // A negative number in an unsigned type, or the top half of u32 in a signed one of the same width.
  if (!sameSign && holds !== 'i64' && (holds === 'i32' || storage[0] === 'i')) code.bailIf(`(${value} | 0) < 0`);
  if (!isWide(holds)) return { low: value };
  return { low: value, high: storage[0] === 'i' ? code.const(`${value} >> 31`) : '0' };
}

export function loadScalar(code: EncodeGenerator, scalar: Scalar, from: Source): Loaded {
  const { name, wireType, holds, conversion } = scalar;
  if (conversion) {
    const sent = code.const(`${code.capture(conversion.write, 'convert')}(${from.raw()})`);
    return loadScalar(code, { ...scalar, conversion: undefined }, code.variable(scalar.type, sent));
  }
  const loaded = (nonzero: string, size: number, body: () => void): Loaded => ({
    nonzero,
    write(tag) {
      emitBytes(code, tag, size);
      body();
    },
  });
  const fixed = (nonzero: string, size: number, stores: string) =>
    loaded(nonzero, size, () => code.line(`${stores} p += ${size};`));

  if (name === 'string' || name === 'bytes') return loadRun(code, name === 'bytes' ? from.bytes() : from.text());
  if (name === 'bool') {
    const value = from.value();
    return fixed(value, 1, `b[p] = ${value} ? 1 : 0;`);
  }
  if (name === 'float' || name === 'double') {
    const [value, size] = [from.value(), name === 'float' ? 4 : 8];
    return fixed(`${value} !== 0 || 1 / ${value} < 0`, size, `d.setFloat${8 * size}(p, ${value}, true);`);
  }
  const { low, high } = loadInteger(code, scalar, from);
  const nonzero = high === undefined ? `${low} !== 0` : `(${low} | ${high}) !== 0`;
  if (wireType === FIXED32) return fixed(nonzero, 4, `d.setInt32(p, ${low}, true);`);
  if (wireType === FIXED64) return fixed(nonzero, 8, `d.setInt32(p, ${low}, true); d.setInt32(p + 4, ${high}, true);`);
  return loaded(nonzero, 10, () => {
    if (name === 'sint32') emitVarint(code, code.const(`(${low} << 1) ^ (${low} >> 31)`), '0');
    else if (name === 'sint64') {
      const sign = code.const(`${high} >> 31`);
      emitVarint(
        code,
        code.const(`(${low} << 1) ^ ${sign}`),
        code.const(`((${high} << 1) | (${low} >>> 31)) ^ ${sign}`),
      );
    } else emitVarint(code, low, name === 'uint32' ? '0' : high, holds[0] === 'i' && scalar.type.kind !== 'enum');
  });
}
