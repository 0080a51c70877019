import { toHalf } from '../bytes/half.js';
import { writeUtf8 } from '../bytes/utf8.js';
import { isWide, storageOf } from '../schema/numbers.js';
import { isRefined } from '../schema/scalars.js';
import type { BareNode, LeafNode, ListNode, MapNode, Schema, StructNode, VectorNode } from '../schema/types.js';
import { positionOf, unwrap } from '../schema/walk.js';
import { checkList, checkMap, getField, isRecord } from '../values/containers.js';
import { checkerOf } from '../values/scalars.js';
import { writeUuid } from '../values/uuid.js';
import { prefixOf, type Code } from './code.js';
import { derived } from './derived.js';
import {
  bigIntToWords,
  checkCalendar,
  checkOne,
  fits,
  isDate,
  numberToWords,
  toFloat32,
  wordsToNumber,
  type Words,
} from './words.js';

/** Text or bytes that are about to be written. */
export interface Run {
  /** The size in bytes if `exact`. Otherwise it is the size if the text is ASCII, and less than it if not. */
  readonly size: string;
  readonly exact: boolean;
  /** The most bytes it can take. Reserve this many. */
  readonly bound: string;
  /** Writes the bytes at an offset of the output, and returns the name of the offset where they end. */
  write(at: string): string;
}

export interface StructSource {
  field(name: string): Source;
  /** The name of the row object, if the record is one. */
  readonly row: string | undefined;
}

/** A record whose fields are chosen when the code runs. */
export interface WideSource {
  /** The field whose number is the expression `k`, given that it has this schema. */
  at(k: string, schema: Schema): Source;
}

export interface ItemsSource<Item extends Source[]> {
  readonly count: string;
  /** Writes a loop over the items. */
  each(body: (...item: Item) => void): void;
}

/**
 * Where generated code gets a value to encode. The adapter cannot tell a row from a column, so one encoder
 * serves both. Each method writes the code that loads and checks the value, and returns expressions.
 * This class reads rows, and ColumnSource overrides what a column can do without them.
 */
export class Source {
  /** The schema without `nullable` and `lazy`. */
  readonly type: BareNode;
  readonly nullable: boolean;
  /** @internal The column and slot, when this is a column. */
  readonly slot: { column: string; index: string } | undefined;

  /** @internal */
  constructor(
    protected readonly code: Code,
    readonly schema: Schema,
    /** Returns the name of the value as a row holds it, unchecked. */
    readonly raw: () => string,
  ) {
    ({ type: this.type, nullable: this.nullable } = unwrap(schema));
  }

  /** The condition under which a nullable value is null. The other methods are for when it is not. */
  isNull(): string {
    return `${this.raw()} == null`;
  }

  /** The name of the checked value, for a type that holds no other. */
  value(): string {
    const { code, type } = this;
    const [raw, kind] = [this.raw(), storageOf(type)];
    if (type.kind === 'bool') code.bailIf(`typeof ${raw} !== 'boolean'`);
    else if (kind === 'f64' || kind === 'f32') code.bailIf(`typeof ${raw} !== 'number'`);
    else if (!kind || kind === 'f16' || isWide(kind)) {
      return code.const(`${code.capture(derived(checkerOf, type as LeafNode), 'check')}(${raw})`);
    } else {
      code.bailUnless(`typeof ${raw} === 'number' && ${fits(kind, raw)}`);
      return code.const(kind === 'u32' ? `${raw} >>> 0` : `${raw} | 0`);
    }
    return kind === 'f32' ? toFloat32(code, raw) : raw;
  }

  /** The two halves of a type stored in 64 bits. For a time, they count its own unit. */
  words(): Words {
    const { code, type } = this;
    if (isDate(type) || type.kind === 'enum') {
      const { low, high } = numberToWords(code.const(`${this.value()}${isDate(type) ? '.getTime()' : ''}`));
      return { low: code.const(low), high: code.const(high) };
    }
    const raw = this.raw();
    const exact = `typeof ${raw} === 'bigint' && BigInt.${type.kind === 'u64' ? 'asUintN' : 'asIntN'}(64, ${raw}) === ${raw}`;
    const checked = `${code.capture(derived(checkerOf, type as LeafNode), 'check')}(${raw})`;
    return this.refined(bigIntToWords(code, `${exact} ? ${raw} : ${checked}`));
  }

  /** Checks the count of a date or a time. */
  protected refined(words: Words): Words {
    if (isRefined(this.type)) checkCalendar(this.code, this.type, this.code.const(wordsToNumber(true, words)));
    return words;
  }

  /** The bits of an `f16`. */
  half(): string {
    return this.code.const(`${this.code.capture(toHalf, 'toHalf')}(${this.value()})`);
  }

  /** A string, a UUID or a decimal, as UTF-8. */
  text(): Run {
    const { code } = this;
    // Encoding finds a lone surrogate, so a string needs no check but its type.
    const text = this.type.kind === 'string' ? this.raw() : this.value();
    code.bailIf(`typeof ${text} !== 'string'`);
    const size = code.const(`${text}.length`, 'size');
    const write = (at: string) => code.const(`${code.capture(writeUtf8, 'writeUtf8')}(b, ${at}, ${text})`, 'stop');
    return { size, exact: false, bound: `3 * ${size}`, write };
  }

  bytes(): Run {
    const { code } = this;
    const bytes = this.value();
    const size = code.const(`${bytes}.length`, 'size');
    function write(at: string) {
      code.line(`b.set(${bytes}, ${at});`);
      return code.const(`${at} + ${size}`, 'stop');
    }
    return { size, exact: true, bound: size, write };
  }

  /** Writes a UUID's 16 bytes at an offset of the output. `mixedEndian` is a GUID's order. */
  writeUuid(at: string, mixedEndian = false): void {
    this.code.line(`${this.code.capture(writeUuid, 'writeUuid')}(b, ${at}, ${this.raw()}, ${mixedEndian});`);
  }

  /** A record. For a union, bails unless exactly one field is not null. */
  struct(): StructSource {
    const { code } = this;
    const { fields, union } = this.type as StructNode;
    const record = this.record();
    if (!union) return record;
    const members = new Map(fields.map(({ name }) => [name, record.field(name)]));
    checkOne(
      code,
      Array.from(members.values(), (member) => `!(${member.isNull()})`),
    );
    if (record.row) {
      // A second key with a value can only be one that the union lacks.
      const [keys, key] = [code.let('0', 'keys'), code.name('key')];
      code.line(`for (const ${key} in ${record.row}) if (${record.row}[${key}] != null) ${keys}++;`);
      code.bailIf(`${keys} !== 1`);
    }
    return { row: record.row, field: (name) => members.get(name)! };
  }

  /** A union: writes a branch for each member, of which one runs. There the member is not null. */
  eachMember(body: (member: Source, position: number) => void): void {
    const union = this.struct();
    const members = (this.type as StructNode).fields.map(({ name }) => union.field(name));
    // All are loaded first, as no statement may come between a branch and the next `else`.
    const tests = members.map((member) => `if (!(${member.isNull()}))`);
    members.forEach((member, k) => this.code.block(`${k > 0 ? 'else ' : ''}${tests[k]}`, () => body(member, k)));
  }

  /** A record, not a union, of so many fields that the code must loop over them. `names` numbers them from 0. */
  wide(names: readonly string[]): WideSource {
    const { code } = this;
    const row = this.record().row!;
    const values = code.const(`[${names.map((name) => this.#load(row, name)).join(', ')}]`, 'values');
    return { at: (k, schema) => rowSource(code, schema, code.const(`${values}[${k}]`)) };
  }

  protected record(): StructSource {
    const { code } = this;
    const type = this.type as StructNode;
    const row = this.raw();
    const plain = `typeof ${row} === 'object' && ${row} !== null && ${row}.constructor === Object`;
    code.bailUnless(`(${plain}) || ${code.capture(isRecord, 'isRecord')}(${row})`);
    return {
      row,
      field: (name) =>
        rowSource(code, type.fields[positionOf(type, name)!]!.type, code.const(this.#load(row, name), prefixOf(name))),
    };
  }

  #load(row: string, name: string): string {
    const key = this.code.literal(name);
    return name in Object.prototype ? `${this.code.capture(getField, 'getField')}(${row}, ${key})` : `${row}[${key}]`;
  }

  /** A list or a vector, whose length is checked if it is fixed. */
  list(): ItemsSource<[item: Source]> {
    const { code } = this;
    const type = this.type as ListNode | VectorNode;
    const list = this.raw();
    const full = `${code.capture(checkList, 'checkList')}(${code.capture(type, 'schema')}, ${list});`;
    code.line(type.length === undefined ? `if (!Array.isArray(${list})) ${full}` : full);
    const count = code.const(`${list}.length`, 'count');
    function each(body: (item: Source) => void) {
      const k = code.name('k');
      code.loop(`for (let ${k} = 0; ${k} < ${count}; ${k}++)`, () =>
        body(rowSource(code, type.item, code.const(`${list}[${k}]`))),
      );
    }
    return { count, each };
  }

  map(): ItemsSource<[key: Source, value: Source]> {
    const { code } = this;
    const type = this.type as MapNode;
    const map = code.const(`${code.capture(checkMap, 'checkMap')}(${this.raw()})`, 'map');
    function each(body: (key: Source, value: Source) => void) {
      const [key, value] = [code.name('key'), code.name()];
      code.loop(`for (const [${key}, ${value}] of ${map})`, () =>
        body(rowSource(code, type.key, key), rowSource(code, type.value, value)),
      );
    }
    return { count: code.const(`${map}.size`, 'count'), each };
  }
}

/** A source for the row value in a variable. */
export const rowSource = (code: Code, schema: Schema, variable: string): Source =>
  new Source(code, schema, () => variable);
