import { toHalf } from '../bytes/half.js';
import { isWide, storageOf } from '../schema/numbers.js';
import type { ListNode, Schema, StructNode, VectorNode } from '../schema/types.js';
import { positionOf } from '../schema/walk.js';
import { columnLayout } from '../table/layout.js';
import { uuidOrder } from '../values/uuid.js';
import { prefixOf, type Code } from './code.js';
import { guardedSink } from './guarded-sink.js';
import { Sink, type ListSink, type MapSink, type StructSink, type WideSink } from './row-sink.js';
import { checkOne, isDate, numberToWords } from './words.js';

/**
 * What stays the same while the current function runs, and so can be loaded once: a builder's arrays, only the builder
 * (as for the items of a list, which grow), or nothing (as for a field that a loop chooses).
 */
export type Steady = 'arrays' | 'builder' | 'nothing';

/** A sink for slot `index` of a column builder. */
export function columnSink(code: Code, schema: Schema, builder: string, index: string, steady: Steady): Sink {
  if (columnLayout(schema) !== 'objects') return new ColumnSink(code, schema, { builder, index }, steady);
  return new Sink(code, schema, (expression) => code.line(`${builder}.set(${index}, ${expression});`));
}

/** A sink for the record that `chooseColumns` presents, whose fields are stored only if they are wanted. */
export const chosenSink = (code: Code, schema: Schema, builder: string, index: string): Sink =>
  new ColumnSink(code, schema, { builder, index, chosen: true }, 'arrays');

/** Each member's code sets all the others to null, which grows with the square of their number. */
const MAX_UNROLLED = 8;

class ColumnSink extends Sink {
  constructor(
    code: Code,
    schema: Schema,
    override readonly slot: { builder: string; index: string; chosen?: boolean },
    private readonly steady: Steady,
  ) {
    super(code, schema, (expression) => code.line(`${slot.builder}.set(${slot.index}, ${expression});`));
  }

  #array(name: 'values' | 'words' | 'offsets' | 'validity'): string {
    const path = `${this.slot.builder}.${name}`;
    return this.steady === 'arrays' ? this.code.hoist(path, name) : path;
  }

  #child(schema: Schema, position: number, index: string, steady: Steady): Sink {
    const { code, slot } = this;
    const sink = columnSink(code, schema, this.#childBuilder(position), index, steady);
    return slot.chosen ? guardedSink(code, sink, code.hoist(`${slot.builder}.wanted[${position}]`, 'wanted')) : sink;
  }

  #childBuilder(position: number): string {
    const name = this.type.kind === 'struct' ? this.type.fields[position]!.name : 'items';
    const path = `${this.slot.builder}.children[${position}]`;
    return this.steady === 'nothing' ? path : this.code.hoist(path, prefixOf(name));
  }

  #setBit(array: string, value: string): void {
    const { index } = this.slot;
    const [byte, shift] = [`${array}[${index} >>> 3]`, `(${index} & 7)`];
    if (value === 'true') this.code.line(`${byte} |= 1 << ${shift};`);
    else if (value === 'false') this.code.line(`${byte} &= ~(1 << ${shift});`);
    else this.code.line(`${byte} = (${byte} & ~(1 << ${shift})) | (+(${value}) << ${shift});`);
  }

  /** Comes before any write of a value. */
  #use(): void {
    const { builder } = this.slot;
    if (this.nullable) this.code.line(`if (${builder}.unused === true) ${builder}.use();`);
  }

  #mark(valid: boolean): void {
    if (this.nullable) this.#setBit(this.#array('validity'), String(valid));
  }

  /** Writes zero or no bytes without a call, where the layout allows. */
  #zero(): boolean {
    const { code, type, slot } = this;
    const storage = storageOf(type);
    if (isWide(storage)) this.#putWords('0', '0');
    else if (storage) code.line(`${this.#array('values')}[${slot.index}] = 0;`);
    else if (type.kind === 'bool') this.#setBit(this.#array('values'), 'false');
    else if (['string', 'bytes', 'list', 'vector', 'map'].includes(type.kind) && !('length' in type)) {
      code.line(`${this.#array('offsets')}[${slot.index} + 1] = ${this.#array('offsets')}[${slot.index}];`);
    } else return false;
    return true;
  }

  #putWords(low: string, high: string): void {
    const [words, { index }] = [this.#array('words'), this.slot];
    this.code.line(`${words}[2 * ${index}] = ${low}; ${words}[2 * ${index} + 1] = ${high};`);
  }

  override set(expression: string): void {
    const { code, type } = this;
    const storage = storageOf(type);
    if (type.kind === 'f16') return this.setHalf(`${code.capture(toHalf, 'toHalf')}(${expression})`);
    if (storage || type.kind === 'bool') this.#use();
    if (isDate(type) || (type.kind === 'enum' && isWide(storage))) {
      const { low, high } = numberToWords(code.const(`+(${this.refined(expression)})`));
      this.#putWords(low, high);
    } else if (storage) code.line(`${this.#array('values')}[${this.slot.index}] = ${this.refined(expression)};`);
    else if (type.kind === 'bool') this.#setBit(this.#array('values'), expression);
    else return super.set(expression);
    this.#mark(true);
  }

  override setNull(): void {
    const { code, slot } = this;
    code.block(this.nullable ? `if (${slot.builder}.unused !== true)` : '', () => {
      if (this.#zero()) this.#mark(false);
      else code.line(`${slot.builder}.setNull(${slot.index});`);
    });
  }

  override clear(): void {
    if (this.nullable || !this.#zero()) super.clear();
  }

  override setWords(low: string, high: string): void {
    this.wordsAsNumber(low, high);
    this.#use();
    this.#putWords(low, high);
    this.#mark(true);
  }

  override setHalf(bits: string): void {
    this.#use();
    this.code.line(`${this.#array('values')}[${this.slot.index}] = ${bits};`);
    this.#mark(true);
  }

  override setText(start: string, stop: string): void {
    if (this.type.kind === 'string') this.#putRun('putText', start, stop);
    else super.setText(start, stop);
  }

  override setBytes(start: string, stop: string): void {
    this.#putRun('putBytes', start, stop);
  }

  override setUuid(at: string, mixedEndian = false): void {
    this.#use();
    const [values, to] = [this.#array('values'), this.code.const(`16 * ${this.slot.index}`)];
    uuidOrder(mixedEndian).forEach((from, k) => this.code.line(`${values}[${to} + ${k}] = b[${at} + ${from}];`));
    this.#mark(true);
  }

  #putRun(method: string, start: string, stop: string): void {
    this.code.bailUnless(`${stop} <= end`);
    this.#use();
    this.code.line(`${this.slot.builder}.${method}(${this.slot.index}, b, d, ${start}, ${stop});`);
    this.#mark(true);
  }

  override openStruct(): StructSink {
    this.#use();
    const { fields, union } = this.type as StructNode;
    const sinks = new Map(
      fields.map(({ name, type }, k) => [name, this.#child(type, k, this.slot.index, this.steady)]),
    );
    const close = () => {
      if (union)
        checkOne(
          this.code,
          fields.map((_, k) => this.#isSet(k)),
        );
      return void this.#mark(true);
    };
    return { field: (name) => sinks.get(name), close };
  }

  override openWide(names: readonly string[]): WideSink {
    this.#use();
    const { code, slot } = this;
    const places = names.map((name) => positionOf(this.type as StructNode, name) ?? -1);
    const inOrder = places.every((place, k) => place === k);
    const placeOf = (k: string) => (inOrder ? k : `${code.hoist(`[${places.join(', ')}]`, 'places')}[${k}]`);
    const children = code.const(`${slot.builder}.children`, 'children');
    return {
      isWanted: (k) =>
        slot.chosen ? `${slot.builder}.wanted[${placeOf(k)}]` : places.includes(-1) ? `${placeOf(k)} >= 0` : 'true',
      at: (k, schema) =>
        columnSink(code, schema, code.const(`${children}[${placeOf(k)}]`, 'field'), slot.index, 'nothing'),
      close: () => this.#mark(true),
    };
  }

  override setMember(name: string, body: (member: Sink | undefined) => void): void {
    this.#use();
    const { fields } = this.type as StructNode;
    const { builder, index } = this.slot;
    const sinkAt = (k: number) => this.#child(fields[k]!.type, k, index, this.steady);
    const position = fields.findIndex((field) => field.name === name);
    body(position < 0 ? undefined : sinkAt(position));
    if (position >= 0) this.code.bailUnless(this.#isSet(position));
    if (fields.length > MAX_UNROLLED) {
      const k = this.code.name('k');
      const others = `for (let ${k} = 0; ${k} < ${fields.length}; ${k}++) if (${k} !== ${position})`;
      this.code.line(`${others} ${builder}.children[${k}].setNull(${index});`);
    } else fields.forEach((_, k) => k === position || sinkAt(k).setNull());
    this.#mark(true);
  }

  /** The condition under which a nullable field is not null. */
  #isSet(position: number): string {
    const [path, { index }] = [`${this.#childBuilder(position)}.validity`, this.slot];
    return `(${this.steady === 'arrays' ? this.code.hoist(path, 'validity') : path}[${index} >>> 3] >> (${index} & 7)) & 1`;
  }

  /** Entries go through a Map, so that a repeated key means the same as in a row. An empty map needs none. */
  override openMap(): MapSink {
    const { code } = this;
    const map = code.let(undefined, 'map');
    return {
      push: (body) => this.pushEntry(`(${map} ??= new Map())`, body),
      close: () => {
        code.block(`if (${map} === undefined)`, () => {
          this.#use();
          this.#zero();
          this.#mark(true);
        });
        code.block('else', () => this.setChecked(map));
      },
    };
  }

  override openList(count?: string): ListSink {
    const { code, slot } = this;
    const { item, length } = this.type as ListNode | VectorNode;
    const items = this.#childBuilder(0);
    const fixed = length !== undefined;
    const first = code.const(fixed ? `${slot.index} * ${length}` : `${this.#array('offsets')}[${slot.index}]`, 'first');
    const next = code.let(first, 'next');
    const reserve = (slots: string) => code.line(`if (${slots} > ${items}.capacity) ${items}.reserve(${slots});`);
    if (count !== undefined && fixed) code.bailIf(`${count} !== ${length}`);
    else if (count !== undefined) reserve(`${first} + ${count}`);
    return {
      push: (body) => {
        if (fixed) this.#use();
        if (count === undefined && fixed) code.bailIf(`${next} === ${first} + ${length}`);
        else if (count === undefined) reserve(`${next} + 1`);
        body(this.#child(item, 0, next, fixed || this.steady === 'nothing' ? this.steady : 'builder'));
        code.line(`${next}++;`);
      },
      close: () => {
        this.#use();
        if (!fixed) code.line(`${this.#array('offsets')}[${slot.index} + 1] = ${next};`);
        else if (count === undefined) code.bailIf(`${next} !== ${first} + ${length}`);
        this.#mark(true);
      },
    };
  }
}
