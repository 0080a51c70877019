import { DEFAULT_LIMITS, tooDeep } from '../limits.js';
import { isRecord } from '../values/containers.js';
import { NUMBERS } from './numbers.js';
import { t } from './t.js';
import type { Schema } from './types.js';
import { typeName } from './walk.js';

/** An object with more distinct keys than this is a dictionary, not a record, and stays `t.any`. */
const MAX_FIELDS = 4096;

export interface InferOptions {
  maxDepth?: number;
  /** The type of a value that the format marks in its own way, such as a float that happens to be whole. */
  classify?(value: unknown): Schema | undefined;
  /** Merges types that `classify` gave one field, such as times in several units. Several left give `t.any`. */
  widen?(leaves: readonly Schema[]): readonly Schema[];
}

/** Finds a schema that holds every value it is shown, without loss. Values that share no type give `t.any`. */
export class SchemaInferrer {
  #count = 0;
  #nulls = 0;
  #mixed = false;
  #integers: { min: number | bigint; max: number | bigint } | undefined;
  #leaves = new Set<Schema>();
  #fields: Map<string, SchemaInferrer> | undefined;
  #items: SchemaInferrer | undefined;
  #entries: [SchemaInferrer, SchemaInferrer] | undefined;

  constructor(private readonly options: InferOptions = {}) {}

  add(value: unknown): void {
    this.#add(value, 1);
  }

  #add(value: unknown, depth: number): void {
    this.#count++;
    if (value == null) return void this.#nulls++;
    if (this.#mixed) return;
    const { maxDepth = DEFAULT_LIMITS.maxDepth, classify } = this.options;
    const leaf = classify?.(value) ?? leafOf(value);
    const child = () => new SchemaInferrer(this.options);
    if (leaf) this.#leaves.add(leaf);
    else if (typeof value === 'number' || typeof value === 'bigint') {
      const range = (this.#integers ??= { min: value, max: value });
      if (value < range.min) range.min = value;
      if (value > range.max) range.max = value;
    } else if (depth > maxDepth) throw tooDeep(maxDepth);
    else if (Array.isArray(value)) {
      this.#items ??= child();
      for (const item of value) this.#items.#add(item, depth + 1);
    } else if (value instanceof Map) {
      const sides = (this.#entries ??= [child(), child()]);
      for (const entry of value) sides.forEach((side, index) => side.#add(entry[index], depth + 1));
    } else if (isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object)) {
      const fields = (this.#fields ??= new Map());
      for (const key of Object.keys(value)) {
        if (!fields.has(key)) fields.set(key, child());
        (fields.get(key) as SchemaInferrer).#add(value[key], depth + 1);
      }
      this.#mixed = fields.size > MAX_FIELDS;
    } else this.#mixed = true;
  }

  /** The schema so far. What was only ever null or empty is taken to be text, which every format can hold. */
  schema(): Schema {
    return this.#schema(this.#count);
  }

  #schema(expected: number): Schema {
    const type = this.#type();
    return this.#count - this.#nulls < expected ? t.nullable(type) : type;
  }

  #type(): Schema {
    if (this.#mixed) return t.any;
    const leaves = this.options.widen?.([...this.#leaves]) ?? [...this.#leaves];
    const types = new Map(leaves.map((leaf) => [typeName(leaf), leaf]));
    if (types.has('f64')) types.delete('f32');
    if (this.#integers) {
      const { min, max } = this.#integers;
      const floats = [types.delete('f32'), types.delete('f64')].includes(true);
      const kind = (['i32', 'i64', 'u64'] as const).find(
        (kind) => min >= NUMBERS[kind].min && max <= NUMBERS[kind].max,
      );
      const exact = min >= Number.MIN_SAFE_INTEGER && max <= Number.MAX_SAFE_INTEGER;
      types.set('number', floats ? (exact ? t.f64 : t.any) : t[kind ?? 'any']);
    }
    const records = this.#count - this.#nulls;
    const fields = this.#fields && [...this.#fields].map(([name, field]) => [name, field.#schema(records)] as const);
    // An empty map has no key to tell it from an empty record.
    if (fields && (fields.length > 0 || !this.#entries)) types.set('struct', t.struct(fields));
    if (this.#items) types.set('list', t.list(this.#items.schema()));
    if (this.#entries) types.set('map', t.map(this.#entries[0].schema(), this.#entries[1].schema()));
    return types.size > 1 ? t.any : ([...types.values()][0] ?? t.string);
  }
}

const DATE = /* @__PURE__ */ t.timestamp();

function leafOf(value: unknown): Schema | undefined {
  if (typeof value === 'string') return t.string;
  if (typeof value === 'number') return Number.isSafeInteger(value) && !Object.is(value, -0) ? undefined : t.f64;
  if (typeof value === 'boolean') return t.bool;
  if (value instanceof Uint8Array) return t.bytes;
  return value instanceof Date ? DATE : undefined;
}
