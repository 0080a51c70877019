import type { Decoder } from '../codec/wire.js';
import type { Schema } from '../schema/types.js';
import { checkedDecoder } from '../values/refinements.js';
import { Code, FunctionNames, variantOf } from './code.js';
import { chosenSink, columnSink, type Steady } from './column-sink.js';
import { derived } from './derived.js';
import { variableSink, type Sink } from './row-sink.js';
import { readPlain, recover } from './support.js';

/** Where a function puts its value: in a row, in a column, or in those of a record's columns that are wanted. */
type Place = 'row' | 'column' | 'chosen';

const INPUT = 'const b = r.data, d = r.view, end = r.end;';

/**
 * Writes a decoder. In scope are `r` (the WireReader), `b` and `d` (its bytes and DataView), `p` (the position,
 * which the code advances) and `end`. Reading past `end` is safe, as `p` is checked after each record;
 * only a count that drives a loop or an allocation must be checked before use.
 */
export class DecodeGenerator extends Code {
  readonly #functions = new FunctionNames();

  /** Reads a value right here, which is fastest. A bail hands over the enclosing value. */
  inline(decoder: Decoder, into: Sink): void {
    if (decoder.emit) decoder.emit(this, into);
    else this.plain(decoder, into);
  }

  /** Reads a value with a generated function of its own, which a recursive type needs. A bail costs only that value. */
  call(decoder: Decoder, into: Sink): void {
    if (!decoder.emit) return this.plain(decoder, into);
    const { slot } = into;
    const call = `${this.declare(decoder, into.schema, slot ? (slot.chosen ? 'chosen' : 'column') : 'row', into.nullable)}(r, p, ${this.depth}`;
    if (slot) this.line(`${call}, ${slot.builder}, ${slot.index});`);
    else into.setChecked(this.const(`${call})`));
    this.line('p = r.position;');
  }

  /** Reads a value on the plain path. Without a sink the value is dropped, which skips it. */
  plain(decoder: Decoder, into?: Sink): void {
    this.bailUnless('p <= end');
    const value = this.const(
      `${this.capture(readPlain, 'readPlain')}(${this.capture(decoder, 'decoder')}, r, p, ${this.depth})`,
    );
    this.line('p = r.position;');
    into?.setAny(value);
  }

  /** A sink that leaves the value in a variable, as a row would hold it, for code that needs to look at it. */
  variable(schema: Schema): { sink: Sink; variable: string } {
    return variableSink(this, schema);
  }

  /**
   * Writes `read` for a field that the caller asked for, and `skip` for one that has no sink. In the one function that
   * serves every choice of columns, it writes both, and which of them runs is settled then.
   */
  ifWanted(sink: Sink | undefined, read: (sink: Sink) => void, skip?: () => void): void {
    if (!sink) return skip?.();
    if (!sink.guard) return read(sink);
    sink.guard(() => read(sink), skip);
  }

  #rootSink(schema: Schema, place: Place, steady: Steady): Sink {
    return place === 'chosen' ? chosenSink(this, schema, 'c', 'i') : columnSink(this, schema, 'c', 'i', steady);
  }

  /** @internal */
  declare(decoder: Decoder, schema: Schema, place: Place, nullable: boolean): string {
    const column = place !== 'row';
    return this.#functions.get(this, decoder, variantOf(schema, place, nullable), (name) =>
      this.define(name, `read ${decoder.name ?? 'value'}`, `r, p, depth${column ? ', c, i' : ''}`, () => {
        this.line(INPUT);
        this.line('const start = p;');
        const row = column ? undefined : variableSink(this, schema);
        this.block('fast:', () => {
          // A function for one value uses each array once at most, so loading them first would be wasted.
          decoder.emit!(this, row?.sink ?? this.#rootSink(schema, place, 'builder'));
          this.bailUnless('p <= end');
          this.line('r.position = p;');
          this.line(row ? `return ${row.variable};` : 'return;');
        });
        const checked = this.capture(derived(checkedDecoder, decoder, schema), 'decoder');
        const plain = `${this.capture(readPlain, 'readPlain')}(${checked}, r, start, depth)`;
        this.line(row ? `return ${plain};` : `c.set(i, ${plain});`);
      }),
    );
  }

  /** @internal The loop stops at a row it cannot read, and the caller gives that row to the plain path. */
  declareRows(decoder: Decoder, schema: Schema, place: Place): string {
    this.define('rows', `read ${decoder.name ?? 'value'} rows`, 'r, c, i, stop', () => {
      this.line(INPUT);
      this.line('const depth = 0;');
      this.line('let p = r.position, start = p;');
      this.block('try', () =>
        this.block('fast: for (; i < stop && p < end; i++)', () => {
          decoder.emit!(this, this.#rootSink(schema, place, 'arrays'));
          this.bailUnless('p <= end');
          this.line('start = p;');
        }),
      );
      this.block('catch (error)', () => this.line(`${this.capture(recover, 'recover')}(error);`));
      this.line('r.position = start;');
      this.line('return i;');
    });
    return 'rows';
  }
}
