import { fromHalf } from '../bytes/half.js';
import { readText } from '../codec/read-text.js';
import { isWide, storageOf, vectorClass } from '../schema/numbers.js';
import { isRefined } from '../schema/scalars.js';
import type { BareNode, ListNode, MapNode, Schema, StructNode, VectorNode } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import { refinementCheck } from '../values/refinements.js';
import { check } from '../values/scalars.js';
import { MAX_DATE } from '../values/time.js';
import { readUuid } from '../values/uuid.js';
import { zeroOf } from '../values/zero.js';
import { prefixOf, type Code } from './code.js';
import { derived } from './derived.js';
import { keyOf } from './literal.js';
import {
  checkCalendar,
  checkOne,
  fits,
  isDate,
  numberToWords,
  toFloat32,
  wordsToBigInt,
  wordsToCell,
  wordsToNumber,
} from './words.js';

/** Where the fields of a record go. */
export interface StructSink {
  /** Where a field goes, or nothing if the caller did not ask for it. Set each before `close`, in any order. */
  field(name: string): Sink | undefined;
  /** Completes the record. Returns the name of the row object, if one is being built. */
  close(): string | undefined;
}

/** A record whose fields are chosen when the code runs. `k` is an expression for a field's number. */
export interface WideSink {
  /** The condition that the caller asked for the field. */
  isWanted(k: string): string;
  /** Where a wanted field goes, given that it has this schema. Set each before `close`. */
  at(k: string, schema: Schema): Sink;
  close(): void;
}

export interface ListSink {
  /** Writes the code for one more item. Call it inside a loop, or once for each item. */
  push(body: (item: Sink) => void): void;
  close(): void;
}

export interface MapSink {
  push(body: (key: Sink, value: Sink) => void): void;
  close(): void;
}

/**
 * Where generated code puts a decoded value. The adapter cannot tell a row from a column, so one decoder
 * serves both. Each method writes code; its arguments are expressions. Setting a value again replaces it.
 * This class builds rows, and ColumnSink overrides what a column can do without them.
 */
export class Sink {
  /** The schema without `nullable` and `lazy`. */
  readonly type: BareNode;
  readonly nullable: boolean;
  /** @internal The builder and slot, when this is a column. */
  readonly slot: { builder: string; index: string; chosen?: boolean } | undefined;
  /** @internal Puts a condition around code, when this is a column that may not be wanted. */
  declare readonly guard?: (read: () => void, skip?: () => void) => void;

  /** @internal */
  constructor(
    protected readonly code: Code,
    readonly schema: Schema,
    private readonly store: (expression: string) => void,
  ) {
    ({ type: this.type, nullable: this.nullable } = unwrap(schema));
  }

  /** A value as a row holds it, which the adapter knows to be valid and not null. */
  set(expression: string): void {
    this.store(this.refined(expression));
  }

  /** Checks dates, times and unions, which the adapter may know only as timestamps, durations and records. */
  protected refined(expression: string): string {
    const { code, type } = this;
    if (!isRefined(type) || type.kind === 'struct') return this.#checked(expression);
    const value = code.const(expression);
    checkCalendar(code, type, code.const(isDate(type) ? `${value}.getTime()` : `Number(${value})`));
    return value;
  }

  #checked(expression: string): string {
    const check = derived(refinementCheck, this.schema);
    return check ? `${this.code.capture(check, 'check')}(${expression})` : expression;
  }

  /** As `set`, for what the plain path returned, which may be null. */
  setAny(expression: string): void {
    this.store(this.#checked(expression));
  }

  /** @internal As `setAny`, for what generated code has already checked. */
  setChecked(expression: string): void {
    this.store(expression);
  }

  setNull(): void {
    this.store('null');
  }

  /** Null where allowed, otherwise zero, false, no text, no items, or a union's first member. */
  clear(): void {
    if (this.nullable) return this.setNull();
    const { code, type } = this;
    if (type.kind === 'bool' || type.kind === 'string' || (storageOf(type) && !isDate(type))) {
      return this.set(code.literal(zeroOf(type) as string));
    }
    this.store(`${code.capture(zeroOf, 'zeroOf')}(${code.capture(this.schema, 'schema')})`);
  }

  /** Any number, for a numeric, enum or time type. Rounds for `f32` and `f16`; otherwise bails unless it fits. */
  setNumber(expression: string): void {
    const { code, type } = this;
    const kind = storageOf(type)!;
    const value = code.const(expression);
    if (kind === 'f64') return this.set(value);
    if (kind === 'f32') return this.set(toFloat32(code, value));
    if (kind === 'f16') return this.set(`${code.capture(check.f16, 'toF16')}(${value})`);
    code.bailUnless(fits(kind, value));
    if (!isWide(kind)) return this.set(kind === 'u32' ? `${value} >>> 0` : `${value} | 0`);
    const { low, high } = numberToWords(value);
    this.setWords(low, high);
  }

  /** The two halves of a type stored in 64 bits. For a time, they count its own unit. */
  setWords(low: string, high: string): void {
    const { code, type } = this;
    const number = this.wordsAsNumber(low, high);
    if (number && type.kind !== 'duration') this.store(isDate(type) ? `new Date(${number})` : number);
    else this.store(wordsToBigInt(code, storageOf(type) as 'i64' | 'u64', { low, high }));
  }

  /** For a Date, a time of day or an enum, whose range is narrower than 64 bits: the number, checked. */
  protected wordsAsNumber(low: string, high: string): string | undefined {
    const { code, type } = this;
    if (!isDate(type) && !isRefined(type) && type.kind !== 'enum') return undefined;
    const number = code.const(wordsToNumber(storageOf(type) === 'i64', { low, high }));
    code.bailUnless(`Math.abs(${number}) <= ${isDate(type) ? MAX_DATE : Number.MAX_SAFE_INTEGER}`);
    checkCalendar(code, type, number);
    return number;
  }

  /** The bits of an `f16`. */
  setHalf(bits: string): void {
    this.store(`${this.code.capture(fromHalf, 'fromHalf')}(${bits})`);
  }

  /** UTF-8 between two offsets of the input, for a string, a UUID or a decimal. Checks the bounds and the text. */
  setText(start: string, stop: string): void {
    const { code, type } = this;
    code.bailUnless(`${stop} <= end`);
    const text = `${code.capture(readText, 'readText')}(r, ${start}, ${stop})`;
    this.set(type.kind === 'string' ? text : `${code.capture(check[type.kind as 'uuid'], 'check')}(${text})`);
  }

  /** The bytes between two offsets of the input. Checks the bounds. */
  setBytes(start: string, stop: string): void {
    this.code.bailUnless(`${stop} <= end`);
    this.store(`r.bytesAt(${start}, ${stop})`);
  }

  /** A UUID from the 16 bytes at an offset of the input. `mixedEndian` is a GUID's order. */
  setUuid(at: string, mixedEndian = false): void {
    this.store(`${this.code.capture(readUuid, 'readUuid')}(b, ${at}, ${mixedEndian})`);
  }

  /** A record. For a union, `close` bails unless exactly one field is not null. */
  openStruct(): StructSink {
    const { code } = this;
    const struct = this.type as StructNode;
    const fields = new Map(struct.fields.map(({ name, type }) => [name, variableSink(code, type, name)] as const));
    return {
      field: (name) => fields.get(name)?.sink,
      close: () => {
        if (struct.union)
          checkOne(
            code,
            Array.from(fields.values(), ({ variable }) => `${variable} != null`),
          );
        return this.#storeRecord((name) => fields.get(name)!.variable);
      },
    };
  }

  /** A record, not a union, of so many fields that the code must loop over them. `names` numbers them from 0. */
  openWide(names: readonly string[]): WideSink {
    const { code } = this;
    const values = code.const(`new Array(${names.length})`, 'values');
    const numbers = new Map(names.map((name, k) => [name, k]));
    return {
      isWanted: () => 'true',
      at: (k, schema) => new Sink(code, schema, (expression) => code.line(`${values}[${k}] = ${expression};`)),
      close: () => this.#storeRecord((name) => `${values}[${numbers.get(name)}]`),
    };
  }

  /**
   * A whole union: `body` sets the named member, and the others become null. Bails if the member is set to null.
   * `body` gets no sink if the rows are unions and the caller did not ask for that column.
   */
  setMember(name: string, body: (member: Sink | undefined) => void): void {
    const { code } = this;
    const field = (this.type as StructNode).fields.find((other) => other.name === name);
    const member = field && variableSink(code, field.type, name);
    body(member?.sink);
    if (member) code.bailIf(`${member.variable} == null`);
    this.#storeRecord((other) => (other === name ? member!.variable : 'null'));
  }

  #storeRecord(valueOf: (name: string) => string): string {
    const { code } = this;
    const entries = (this.type as StructNode).fields.map(({ name }) => `${keyOf(name)}: ${valueOf(name)}`);
    const row = code.const(`{ ${entries.join(', ')} }`);
    this.store(row);
    return row;
  }

  /** A list or a vector. `count`, if known, must be checked against the input's size, and match the pushes. */
  openList(count?: string): ListSink {
    const { code } = this;
    const type = this.type as ListNode | VectorNode;
    const vector = type.kind === 'vector' && code.capture(vectorClass(type.item.kind), 'Vector');
    if (count !== undefined && type.length !== undefined) code.bailIf(`${count} !== ${type.length}`);
    // Nested lists can each claim the whole input, so only a short or an outermost one is sized in advance.
    const sized = vector ? `new ${vector}(${count})` : `${count} <= 256 || depth === 0 ? new Array(${count}) : []`;
    const list =
      count === undefined ? code.let(undefined, 'list') : code.const(count === '0' && !vector ? '[]' : sized, 'list');
    const length = code.let('0', 'n');
    return {
      push(body) {
        const { sink, variable } = variableSink(code, type.item, 'item', vector ? VectorItemSink : Sink);
        body(sink);
        if (count !== undefined) return code.line(`${list}[${length}++] = ${variable};`);
        // An array that grows takes room for 16 more items, and most lists in nested messages have one or two.
        code.line(`if (++${length} === 1) ${list} = [${variable}];`);
        code.line(`else if (${length} === 2) ${list} = [${list}[0], ${variable}];`);
        code.line(`else ${list}[${length} - 1] = ${variable};`);
      },
      close: () => {
        if (count !== undefined) return this.store(list);
        if (type.length !== undefined) code.bailIf(`${length} !== ${type.length}`);
        this.store(vector ? `new ${vector}(${list} ?? 0)` : `${list} ?? []`);
      },
    };
  }

  /** A later entry replaces an earlier one with the same key. */
  openMap(): MapSink {
    const map = this.code.const('new Map()', 'map');
    return { push: (body) => this.pushEntry(map, body), close: () => this.store(map) };
  }

  /** @internal */
  protected pushEntry(map: string, body: (key: Sink, value: Sink) => void): void {
    const { code } = this;
    const type = this.type as MapNode;
    const [key, value] = [variableSink(code, type.key, 'key'), variableSink(code, type.value, 'value')];
    body(key.sink, value.sink);
    code.line(`${map}.set(${key.variable}, ${value.variable});`);
  }
}

/** A bigint that goes straight into a TypedArray is never allocated, so it needs no looking up either. */
class VectorItemSink extends Sink {
  override setWords(low: string, high: string): void {
    this.setChecked(wordsToCell(this.code, storageOf(this.type) as 'i64' | 'u64', { low, high }));
  }
}

/** A sink that leaves a row's value in a new variable, which is named after `name`. */
export function variableSink(code: Code, schema: Schema, name?: string, Kind = Sink): { sink: Sink; variable: string } {
  const variable = code.let(undefined, name === undefined ? undefined : prefixOf(name));
  return { variable, sink: new Kind(code, schema, (expression) => code.line(`${variable} = ${expression};`)) };
}
