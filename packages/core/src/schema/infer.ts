// The rules by which the values at one place widen to one type, for every format.
import { DEFAULT_LIMITS, tooDeep } from '../limits.js';
import { isRecord } from '../values/containers.js';
import { keepsTimeType, LOCAL, timeBitsOf, timeTypeOf } from './iso-times.js';
import { NUMBERS } from './numbers.js';
import { t } from './t.js';
import type { Hints, Schema } from './types.js';
import { typeName } from './walk.js';

/** An object with more distinct keys than this is a dictionary, not a record. */
const MAX_FIELDS = 4096;

/** The most fields in all, which keeps memory constant when dictionaries nest. */
const MAX_TOTAL_FIELDS = 20_000;

/** Records are sparse with more fields and cells than these, of which less than this share holds a value. */
const SPARSE = { fields: 256, cells: 2 ** 24, share: 1 / 64 };

export interface InferOptions {
  maxDepth?: number;
  /**
   * The type of a value that the format marks in its own way, such as a float that happens to be whole. With
   * `convertible`, a marked float gives its value to `Number()`.
   */
  classify?(value: unknown): Schema | undefined;
  /** Merges types that `classify` gave one field, such as times in several units. Several left give `t.any`. */
  widen?(leaves: readonly Schema[]): readonly Schema[];
  /**
   * The format reads any number into `t.decimal` and any record into `t.map`. Numbers that share no type, and
   * dictionaries, then get those types and not `t.any`.
   */
  convertible?: boolean;
  /** Stands for `t.any` where it may have to hold a number that a double would change. */
  exactAny?: Schema;
  /** With `convertible`: records whose many fields are nearly all absent are dictionaries too. */
  sparseMaps?: boolean | undefined;
  /** The hints for a timestamp whose texts name no zone. */
  localHints?: Hints;
}

/**
 * Finds a schema that holds every value it is shown, without loss. Values that share no type give `t.any`. Show it
 * each value with `add`, or with one of the other `add` methods where a format has no need to build the value.
 */
export class SchemaInferrer {
  #count = 0;
  #nulls = 0;
  #mixed = false;
  #hasIntegers = false;
  #min: number | bigint = 0;
  #max: number | bigint = 0;
  #nonFinite = false;
  #nonFiniteText = false;
  #times = 0;
  #leaves = new Set<Schema>();
  #lastLeaf: Schema | undefined;
  #fields: Map<string, SchemaInferrer> | undefined;
  #isDictionary = false;
  #items: SchemaInferrer | undefined;
  #entries: [SchemaInferrer, SchemaInferrer] | undefined;
  /** Shared by all places in the schema. */
  #total = { fields: 0 };

  constructor(private readonly options: InferOptions = {}) {}

  /** Any value, with all that it holds. */
  add(value: unknown): void {
    this.#add(value, 1);
  }

  /** A value of a type that holds no other: `t.f64` for a finite float, `t.decimal` for one that a double would change. */
  addType(type: Schema): void {
    this.#count++;
    if (type !== this.#lastLeaf) this.#leaves.add((this.#lastLeaf = type));
  }

  /** An integer of any size. */
  addInteger(value: number | bigint): void {
    this.#count++;
    this.#hasIntegers = true;
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
  }

  /** Text that spells NaN or an infinity. It is a float among numbers, and otherwise text. */
  addNonFiniteText(): void {
    this.#count++;
    this.#nonFiniteText = true;
  }

  /** Takes a text that is a date, a time or a timestamp in ISO 8601, and says whether it is. Among others it is text. */
  addTimeText(text: string): boolean {
    const bits = timeBitsOf(text);
    if (bits !== 0) this.#count++;
    this.#times |= bits;
    return bits !== 0;
  }

  /** Whether `addTimeText` takes a text. Given a type that was inferred with `localHints`: whether that type stays. */
  static isTimeText(text: string, type?: Schema): boolean {
    return type ? keepsTimeType(type, type.hints !== undefined, text) : timeBitsOf(text) !== 0;
  }

  /** A list. Show its items to the inferrer that is returned. */
  addList(): SchemaInferrer {
    this.#count++;
    return (this.#items ??= this.#child());
  }

  /** A record. Show each of its values to the inferrer that `field` gives. */
  addRecord(): void {
    this.#count++;
    this.#fields ??= new Map();
  }

  /** The inferrer of a record's field, or nothing once there are so many names that these are dictionaries. */
  field(name: string): SchemaInferrer | undefined {
    if (this.#isDictionary) return undefined;
    const fields = (this.#fields ??= new Map<string, SchemaInferrer>());
    let field = fields.get(name);
    if (field) return field;
    this.#isDictionary =
      fields.size === MAX_FIELDS || (!!this.options.convertible && ++this.#total.fields > MAX_TOTAL_FIELDS);
    if (!this.#isDictionary) fields.set(name, (field = this.#child()));
    return field;
  }

  #child(): SchemaInferrer {
    const child = new SchemaInferrer(this.options);
    child.#total = this.#total;
    return child;
  }

  #add(value: unknown, depth: number): void {
    if (value == null) this.#nulls++;
    if (value == null || this.#mixed) return void this.#count++;
    const { maxDepth = DEFAULT_LIMITS.maxDepth, classify, convertible } = this.options;
    const leaf = classify?.(value) ?? leafOf(value);
    if (leaf) {
      this.addType(leaf);
      if (convertible && (leaf.kind === 'f64' || leaf.kind === 'f32'))
        this.#nonFinite ||= !Number.isFinite(Number(value));
    } else if (typeof value === 'number' || typeof value === 'bigint') this.addInteger(value);
    else if (depth > maxDepth) throw tooDeep(maxDepth);
    else if (Array.isArray(value)) {
      const items = this.addList();
      for (const item of value) items.#add(item, depth + 1);
    } else if (value instanceof Map) {
      this.#count++;
      const sides = (this.#entries ??= [this.#child(), this.#child()]);
      for (const entry of value) sides.forEach((side, index) => side.#add(entry[index], depth + 1));
    } else if (isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object)) {
      this.addRecord();
      for (const key of Object.keys(value)) {
        const field = this.field(key);
        if (!field) break;
        field.#add(value[key], depth + 1);
      }
    } else {
      this.#count++;
      this.#mixed = true;
    }
  }

  /** The schema so far. What was only ever null or empty is taken to be text, which every format can hold. */
  schema(): Schema {
    return this.#schema(this.#count);
  }

  #schema(expected: number): Schema {
    const { exactAny } = this.options;
    const type = this.#type() ?? (exactAny && this.#needsDigits() ? exactAny : t.any);
    return this.#count - this.#nulls < expected ? t.nullable(type) : type;
  }

  /** Whether a number here or below may be one that a double would change. */
  #needsDigits(): boolean {
    const inner = [this.#items, ...(this.#fields?.values() ?? [])];
    return this.#isDictionary || this.#leaves.has(t.decimal) || inner.some((place) => place && place.#needsDigits());
  }

  /** The one type that holds all values, if there is one. */
  #type(): Schema | undefined {
    if (this.#mixed) return undefined;
    const { widen, convertible, exactAny = t.any } = this.options;
    const leaves = widen?.([...this.#leaves]) ?? [...this.#leaves];
    const types = new Map<string, Schema | undefined>(leaves.map((leaf) => [typeName(leaf), leaf]));
    const float = types.get('f64') ?? types.get('f32');
    const decimal = convertible ? types.get('decimal') : undefined;
    if (this.#hasIntegers || float || decimal) {
      for (const name of ['f32', 'f64', ...(decimal ? ['decimal'] : [])]) types.delete(name);
      types.set('number', this.#numberType(this.#nonFiniteText ? t.f64 : float, !!decimal));
    } else if (this.#nonFiniteText) types.set('string', t.string);
    if (this.#times !== 0 && !types.has('string')) types.set('string', this.#timeType());

    if (this.#isDictionary || this.#isSparse())
      types.set('struct', convertible ? t.map(t.string, exactAny) : undefined);
    // An empty map has no key to tell it from an empty record.
    else if (this.#fields && (this.#fields.size > 0 || !this.#entries)) {
      const records = this.#count - this.#nulls;
      types.set(
        'struct',
        t.struct(Array.from(this.#fields, ([name, field]) => [name, field.#schema(records)] as const)),
      );
    }
    if (this.#items) types.set('list', t.list(this.#items.schema()));
    if (this.#entries) types.set('map', t.map(this.#entries[0].schema(), this.#entries[1].schema()));
    return types.size === 0 ? t.string : types.size === 1 ? [...types.values()][0] : undefined;
  }

  #timeType(): Schema {
    const type = timeTypeOf(this.#times);
    const { localHints } = this.options;
    return type && localHints && this.#times & LOCAL ? t.hint(type, localHints) : (type ?? t.string);
  }

  /** Whether a table would be far larger than its input, as each absent field takes a cell. */
  #isSparse(): boolean {
    if (!this.options.sparseMaps || !this.#fields || this.#fields.size <= SPARSE.fields) return false;
    const cells = this.#fields.size * (this.#count - this.#nulls);
    let present = 0;
    for (const field of this.#fields.values()) present += field.#count;
    return cells > SPARSE.cells && present < SPARSE.share * cells;
  }

  /** The first of i32, i64, u64, a float and decimal that holds every number exactly. */
  #numberType(float: Schema | undefined, needsDigits: boolean): Schema | undefined {
    const between = (min: number | bigint, max: number | bigint) =>
      !needsDigits && this.#min >= min && this.#max <= max;
    const integer = (['i32', 'i64', 'u64'] as const).find((kind) => between(NUMBERS[kind].min, NUMBERS[kind].max));
    if (!float && integer) return t[integer];
    if (between(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)) return this.#hasIntegers ? t.f64 : float;
    return this.options.convertible && !this.#nonFinite && !this.#nonFiniteText ? t.decimal : undefined;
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
