import { t } from '../schema/t.js';
import type { Schema } from '../schema/types.js';
import { childrenOf, hintsOf, isRecursive, unwrap } from '../schema/walk.js';
import type { Column } from '../table/column.js';
import { rootSchema } from '../table/layout.js';
import { rowColumn, type Table } from '../table/table.js';

/** The digits that 64, 128 and 256 bits hold. Rounding up to them costs nothing, and lets most files of a set agree. */
const PRECISIONS = [18, 38, 76];
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

/** The most digits seen before the point and after it. */
interface Digits {
  whole: number;
  scale: number;
}

/** A decimal's digits, or the parts of a type that has a decimal in it. */
type Tally = Digits | (Tally | undefined)[];

const precisionOf = ({ whole, scale }: Digits) => PRECISIONS.find((size) => size >= whole + scale) ?? whole + scale;

function measure(digits: Digits, column: Column): boolean {
  const [offsets, data, { length }] = [column.offsets!, column.data!, column];
  const before = [precisionOf(digits), digits.scale].join();
  for (let i = 0; i < length; i++) {
    const end = offsets[i + 1]!;
    let start = offsets[i]!;
    while (start < end && (data[start] === MINUS || data[start] === ZERO)) start++;
    let point = start;
    while (point < end && data[point] !== POINT) point++;
    digits.whole = Math.max(digits.whole, point - start);
    digits.scale = Math.max(digits.scale, end - point - 1);
  }
  return before !== [precisionOf(digits), digits.scale].join();
}

function add(tally: Tally | undefined, column: Column): boolean {
  if (!Array.isArray(tally)) return !!tally && measure(tally, column);
  const { offsets, children, length } = column;
  const items = (child: Column) => (offsets ? child.slice(offsets[0], offsets[length]) : child);
  return tally.map((part, k) => !!part && add(part, items(children[k]!))).includes(true);
}

/**
 * Finds the `precision` and `scale` that hold every value of each decimal, for a format that stores them once a column.
 * A decimal that has a `precision` among that format's hints is left as it is.
 *
 * @example
 * const sizes = new DecimalSizes(Order, 'parquet');
 * for await (const batch of batches()) sizes.add(batch);
 * parquet.codec(sizes.schema).encodeStream(batches());
 */
export class DecimalSizes {
  readonly #schema: Schema;
  readonly #format: string;
  readonly #tally: Tally | undefined;

  constructor(schema: Schema, format: string) {
    this.#schema = schema;
    this.#format = format;
    this.#tally = this.#tallyOf(rootSchema(schema));
  }

  /** Whether the schema has any decimal to measure. */
  get needed(): boolean {
    return this.#tally !== undefined;
  }

  /** Measures a table of the schema, and returns whether that changed `schema`. */
  add(table: Table): boolean {
    return add(this.#tally, rowColumn(table));
  }

  /** The schema, with hints that hold all values so far. */
  get schema(): Schema {
    return this.#tally ? this.#hinted(rootSchema(this.#schema), this.#tally) : this.#schema;
  }

  #tallyOf(schema: Schema): Tally | undefined {
    if (isRecursive(schema)) return undefined;
    const { type } = unwrap(schema);
    if (type.kind === 'decimal') {
      const { precision, scale } = hintsOf(schema, this.#format);
      return precision === undefined ? { whole: 0, scale: typeof scale === 'number' ? scale : 0 } : undefined;
    }
    const parts = childrenOf(type).map((child) => this.#tallyOf(child));
    return parts.some(Boolean) ? parts : undefined;
  }

  #hinted(schema: Schema, tally: Tally | undefined): Schema {
    if (!tally) return schema;
    if (!Array.isArray(tally)) {
      return t.hint(schema, { [this.#format]: { precision: precisionOf(tally), scale: tally.scale } });
    }
    if (schema.kind === 'lazy') {
      const target = this.#hinted(schema.target, tally);
      return schema.hints ? t.hint(target, schema.hints) : target;
    }
    const part = (child: Schema, k: number) => this.#hinted(child, tally[k]);
    const copy = (changes: object) => Object.freeze({ ...schema, ...changes });
    if (schema.kind === 'nullable') return copy({ inner: this.#hinted(schema.inner, tally) });
    if (schema.kind === 'map') return copy({ key: part(schema.key, 0), value: part(schema.value, 1) });
    if (schema.kind !== 'struct') return copy({ item: part(childrenOf(schema)[0]!, 0) });
    return copy({ fields: schema.fields.map(({ name, type }, k) => ({ name, type: part(type, k) })) });
  }
}
