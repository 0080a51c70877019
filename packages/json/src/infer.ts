import { t, type Schema } from '@byteloom/core';
import { fitsDouble, SchemaInferrer, toDecimal, within, type WireReader } from '@byteloom/core/plugin';
import { EDGE, Keys } from './keys.js';
import type { JsonOptions } from './options.js';
import { eachItem, readAny } from './read-any.js';
import * as syntax from './tokens.js';
import { token } from './tokens.js';

/** Holds any value. A number that a double would change is then read as its digits. */
const LOSSLESS = /* @__PURE__ */ t.hint(t.any, { json: { inexact: 'string' } });

/** Engines get a timestamp whose text names no zone as a local one, which they do not shift. */
const LOCAL_HINTS = { arrow: { timezone: null } };

/** Float fields are written so. */
export const NON_FINITE = ['NaN', 'Infinity', '-Infinity'];

/** The shape of a table's rows. */
export const rootShape = ({ inferTimes = false, sparseMaps }: JsonOptions): Shape =>
  new Shape(
    new SchemaInferrer({ convertible: true, exactAny: LOSSLESS, localHints: LOCAL_HINTS, sparseMaps }),
    inferTimes,
  );

/**
 * Shows core's inferrer the values at one place. It reads the bytes itself, as parsed values have lost digits and
 * key order.
 */
export class Shape {
  #isEmpty = true;
  #hasText = false;
  #objects = 0;
  #items: Shape | undefined;
  #keys: Keys | undefined;
  #fields: Shape[] = [];
  #isDictionary = false;
  /** The parent's count of objects when this field was last seen. */
  #lastObject = 0;

  constructor(
    private readonly inferrer: SchemaInferrer,
    private readonly inferTimes: boolean,
  ) {}

  add(reader: WireReader): void {
    this.#isEmpty = false;
    const byte = syntax.peek(reader);
    if (byte === syntax.QUOTE) this.#addString(reader);
    else if (syntax.atNumber(reader)) this.#addNumber(reader);
    else if (byte === syntax.OPEN_OBJECT) this.#addObject(reader);
    else if (byte === syntax.OPEN_ARRAY) this.#addArray(reader);
    else {
      const word = syntax.readWord(reader);
      if (word === undefined) throw syntax.noValue(reader);
      this.inferrer.add(word);
    }
  }

  #addString(reader: WireReader): void {
    const start = reader.position;
    syntax.scanString(reader);
    if (!this.#hasText || token.escaped) {
      const text = syntax.stringFrom(reader, start);
      if (NON_FINITE.includes(text)) return this.inferrer.addNonFiniteText();
      if (this.inferTimes && this.inferrer.addTimeText(text)) return;
      this.#hasText = true;
    }
    this.inferrer.addType(t.string);
  }

  #addNumber(reader: WireReader): void {
    const { inferrer } = this;
    const start = reader.position;
    const value = syntax.scanNumber(reader);
    const isInteger = token.whole && !Object.is(value, -0);
    if (!Number.isNaN(value)) return isInteger ? inferrer.addInteger(value) : inferrer.addType(t.f64);
    const text = syntax.textFrom(reader, start);
    if (isInteger && text.length <= 21) return inferrer.addInteger(BigInt(text));
    if (!isInteger && fitsDouble(text)) return inferrer.addType(t.f64);
    // Refuses an exponent that decoding would.
    toDecimal(text);
    inferrer.addType(t.decimal);
  }

  #addArray(reader: WireReader): void {
    const inferrer = this.inferrer.addList();
    const items = (this.#items ??= new Shape(inferrer, this.inferTimes));
    eachItem(reader, () => items.add(reader));
  }

  #addObject(reader: WireReader): void {
    this.inferrer.addRecord();
    const { position, depth } = reader;
    if (!this.#isDictionary && this.#addFields(reader)) return;
    this.#isDictionary = true;
    Object.assign(reader, { position, depth });
    readAny(reader, { inexact: 'round' });
  }

  /** Stops, and returns false, at the key that shows the object to be a dictionary. */
  #addFields(reader: WireReader): boolean {
    const keys = (this.#keys ??= new Keys());
    const fields = this.#fields;
    const object = ++this.#objects;
    reader.enter();
    reader.position++;
    for (let k = keys.next(reader, EDGE); k !== EDGE; k = keys.next(reader, k)) {
      if (k === fields.length) {
        const inferrer = this.inferrer.field(keys.stranger);
        if (!inferrer) return false;
        keys.add(keys.stranger);
        fields.push(new Shape(inferrer, this.inferTimes));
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
    return true;
  }

  /** The schema of the rows. With none, it is a record without fields. */
  rowSchema(): Schema {
    return this.#isEmpty ? t.struct({}) : this.inferrer.schema();
  }
}
