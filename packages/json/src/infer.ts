import { t, type Schema } from '@byteloom/core';
import { fitsDouble, NUMBERS, toDecimal, within, type WireReader } from '@byteloom/core/plugin';
import { EDGE, Keys } from './keys.js';
import { eachItem, readAny } from './read-any.js';
import * as syntax from './tokens.js';
import { token } from './tokens.js';

// What has been seen at one place in the rows, as bits.
const BOOL = 1;
const STRING = 2;
const ARRAY = 4;
const OBJECT = 8;
const INTEGER = 16;
const FLOAT = 32;
/** A number that is not an integer, and that a double would change. */
const LONG = 64;
const NON_FINITE = 128;
/** `"NaN"` and the infinities in quotes, as float fields are written. */
const NON_FINITE_STRING = 256;

/** An object with more distinct keys than this is a dictionary, not a record. */
const MAX_FIELDS = 4096;

/** The most fields in all, which keeps memory constant when dictionaries nest. */
const MAX_TOTAL_FIELDS = 20_000;

/** Holds any value. A number that a double would change is then read as its digits. */
const LOSSLESS = /* @__PURE__ */ t.hint(t.any, { json: { inexact: 'string' } });

/** The values seen at one place. It reads the bytes itself, as parsed values have lost digits and key order. */
export class Shape {
  #count = 0;
  #nulls = 0;
  #seen = 0;
  #objects = 0;
  #min: number | bigint = 0;
  #max: number | bigint = 0;
  /** Whether some number here or below is one that `t.any` would refuse. */
  #long = false;
  #items: Shape | undefined;
  #keys: Keys | undefined;
  #fields: Shape[] = [];
  #dictionary = false;
  /** The parent's count of objects when this field was last seen. */
  #lastObject = 0;

  constructor(private readonly total = { fields: 0 }) {}

  add(reader: WireReader): void {
    this.#count++;
    const byte = syntax.peek(reader);
    if (byte === syntax.QUOTE) this.#addString(reader);
    else if (syntax.atNumber(reader)) this.#addNumber(reader);
    else if (byte === syntax.OPEN_OBJECT) this.#addObject(reader);
    else if (byte === syntax.OPEN_ARRAY) this.#addArray(reader);
    else {
      const word = syntax.readWord(reader);
      if (word === undefined) throw syntax.noValue(reader);
      if (word === null) this.#nulls++;
      else this.#seen |= typeof word === 'boolean' ? BOOL : NON_FINITE;
    }
  }

  #addString(reader: WireReader): void {
    const start = reader.position;
    syntax.scanString(reader);
    if (this.#seen & STRING && !token.escaped) return;
    const text = syntax.stringFrom(reader, start);
    this.#seen |= text === 'NaN' || text === 'Infinity' || text === '-Infinity' ? NON_FINITE_STRING : STRING;
  }

  #addNumber(reader: WireReader): void {
    const start = reader.position;
    let value: number | bigint = syntax.scanNumber(reader);
    let kind = token.whole && !Object.is(value, -0) ? INTEGER : FLOAT;
    if (Number.isNaN(value)) {
      const text = syntax.textFrom(reader, start);
      if (kind === INTEGER && text.length <= 21) value = BigInt(text);
      else if (kind === INTEGER || !fitsDouble(text)) {
        // Refuses an exponent that decoding would.
        toDecimal(text);
        kind = LONG;
        this.#long = true;
      }
    }
    this.#seen |= kind;
    if (kind !== INTEGER) return;
    if (value < this.#min) this.#min = value;
    if (value > this.#max) this.#max = value;
  }

  #addArray(reader: WireReader): void {
    this.#seen |= ARRAY;
    const items = (this.#items ??= new Shape(this.total));
    eachItem(reader, () => items.add(reader));
  }

  #addObject(reader: WireReader): void {
    this.#seen |= OBJECT;
    if (this.#dictionary) return void readAny(reader, { inexact: 'round' });
    const keys = (this.#keys ??= new Keys());
    const fields = this.#fields;
    const object = ++this.#objects;
    const { position, depth } = reader;
    reader.enter();
    reader.position++;
    for (let k = keys.next(reader, EDGE); k !== EDGE; k = keys.next(reader, k)) {
      if (k === fields.length) {
        if (k === MAX_FIELDS || ++this.total.fields > MAX_TOTAL_FIELDS) {
          this.#dictionary = this.#long = true;
          Object.assign(reader, { position, depth });
          return this.#addObject(reader);
        }
        keys.add(keys.stranger);
        fields.push(new Shape(this.total));
      }
      const field = fields[k]!;
      if (field.#lastObject === object) throw syntax.repeatedKey(keys.names[k], reader);
      field.#lastObject = object;
      try {
        field.add(reader);
      } catch (error) {
        throw within(error, keys.names[k]!);
      }
    }
    reader.leave();
  }

  /** The schema of the rows. With none, it is a record without fields. */
  rowSchema(): Schema {
    return this.#count === 0 ? t.struct({}) : this.#schema(this.#count);
  }

  #schema(expected: number): Schema {
    const type = this.#type() ?? (this.#hasLong() ? LOSSLESS : t.any);
    return this.#count - this.#nulls < expected ? t.nullable(type) : type;
  }

  #hasLong(): boolean {
    return this.#long || [this.#items, ...this.#fields].some((shape) => shape && shape.#hasLong());
  }

  #type(): Schema | undefined {
    const only = (kinds: number) => (this.#seen & ~kinds) === 0;
    const between = (min: number | bigint, max: number | bigint) => this.#min >= min && this.#max <= max;
    if (only(STRING | NON_FINITE_STRING)) return t.string;
    if (only(BOOL)) return t.bool;
    if (only(ARRAY)) return t.list(this.#items!.#schema(this.#items!.#count));
    if (only(OBJECT)) {
      if (this.#dictionary) return t.map(t.string, LOSSLESS);
      return t.struct(this.#fields.map((field, k) => [this.#keys!.names[k]!, field.#schema(this.#objects)] as const));
    }
    const integer = (['i32', 'i64', 'u64'] as const).find((kind) => between(NUMBERS[kind].min, NUMBERS[kind].max));
    if (only(INTEGER) && integer) return t[integer];
    const safe = between(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    if (only(INTEGER | FLOAT | NON_FINITE | NON_FINITE_STRING) && safe) return t.f64;
    return only(INTEGER | FLOAT | LONG) ? t.decimal : undefined;
  }
}
