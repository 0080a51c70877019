import type { Encoder } from '../codec/wire.js';
import type { Schema } from '../schema/types.js';
import { checkedEncoder } from '../values/refinements.js';
import { Code, FunctionNames, variantOf } from './code.js';
import { columnSource } from './column-source.js';
import { derived } from './derived.js';
import { rowSource, type Source } from './row-source.js';
import { recover, writePlain } from './support.js';

const OUTPUT = 'let b = w.data, d = w.view;';
const RELOAD = 'b = w.data; d = w.view;';

/**
 * Writes an encoder. In scope are `w` (the WireWriter), `b` and `d` (its bytes and DataView) and `p` (the
 * position, which the code advances). Call `reserve` before writing. The memory past `p` is not zeroed.
 */
export class EncodeGenerator extends Code {
  readonly #functions = new FunctionNames();
  /** The checks for room so far in the current function. */
  #checks: { bytes: number }[] = [];

  /**
   * Makes room for that many more bytes. A number costs nothing where it stands: it joins the earlier checks,
   * whichever of them runs last. An expression makes a new check.
   */
  reserve(bytes: number | string): void {
    if (typeof bytes === 'string') this.#check(bytes);
    else for (const check of this.#checks) check.bytes += bytes;
  }

  #check(variable?: string): void {
    const check = { bytes: 0 };
    this.#checks.push(check);
    this.later(() => {
      const size = [variable && `(${variable})`, check.bytes].filter(Boolean).join(' + ');
      if (size) return `if (p + ${size} > b.length) { w.position = p; w.reserve(${size}); ${RELOAD} }`;
      return undefined;
    });
  }

  /** Every loop that writes must use this, so that each round checks for room. */
  override loop(head: string, body: () => void): void {
    this.block(head, () => {
      this.#check();
      body();
    });
  }

  /** Writes a value right here, which is fastest. A bail hands over the enclosing value. */
  inline(encoder: Encoder, from: Source): void {
    if (encoder.emit) encoder.emit(this, from);
    else this.plain(encoder, from);
  }

  /** Writes a value with a generated function of its own, which a recursive type needs. A bail costs only that value. */
  call(encoder: Encoder, from: Source): void {
    if (!encoder.emit) return this.plain(encoder, from);
    const { slot } = from;
    const name = this.declare(encoder, from.schema, !!slot, from.nullable);
    this.#resume(`${name}(w, p, ${this.depth}, ${slot ? `${slot.column}, ${slot.index}` : from.raw()})`);
  }

  /** Writes a value on the plain path. */
  plain(encoder: Encoder, from: Source): void {
    this.#resume(this.#plainCall(derived(checkedEncoder, encoder, from.schema), 'p', from.raw()));
  }

  /** A source for a value that the code has worked out, as a row would hold it. */
  variable(schema: Schema, expression: string): Source {
    return rowSource(this, schema, this.const(expression));
  }

  #plainCall(encoder: Encoder, position: string, value: string): string {
    return `${this.capture(writePlain, 'writePlain')}(${this.capture(encoder, 'encoder')}, w, ${position}, ${this.depth}, ${value})`;
  }

  #resume(call: string): void {
    this.line(`p = ${call}; ${RELOAD}`);
    this.#check();
  }

  #emit(encoder: Encoder, source: () => Source): void {
    const outer = this.#checks;
    this.#checks = [];
    this.#check();
    encoder.emit!(this, source());
    this.#checks = outer;
  }

  /** @internal */
  declare(encoder: Encoder, schema: Schema, column: boolean, nullable: boolean): string {
    return this.#functions.get(this, encoder, variantOf(schema, column ? 'column' : 'row', nullable), (name) =>
      this.define(name, `write ${encoder.name ?? 'value'}`, `w, p, depth, ${column ? 'c, i' : 'value'}`, () => {
        this.line(OUTPUT);
        this.line('const start = p;');
        this.block('fast:', () => {
          this.#emit(encoder, () => (column ? columnSource(this, schema, 'c', 'i') : rowSource(this, schema, 'value')));
          this.line('return p;');
        });
        this.line(
          `return ${this.#plainCall(derived(checkedEncoder, encoder, schema), 'start', column ? 'c.read(i)' : 'value')};`,
        );
      }),
    );
  }

  /** @internal The loop stops at a row it cannot write, and the caller gives that row to the plain path. */
  declareRows(encoder: Encoder, schema: Schema, columns: boolean): string {
    this.define('rows', `write ${encoder.name ?? 'value'} ${columns ? 'table' : 'rows'}`, 'w, c, i, stop', () => {
      this.line(OUTPUT);
      this.line('const depth = 0;');
      this.line('let p = w.position, start = p;');
      this.block('try', () =>
        this.block('fast: for (; i < stop; i++)', () => {
          this.#emit(encoder, () => (columns ? columnSource(this, schema, 'c', 'i') : this.variable(schema, 'c[i]')));
          this.line('start = p;');
        }),
      );
      this.block('catch (error)', () => this.line(`${this.capture(recover, 'recover')}(error);`));
      this.line('w.position = start;');
      this.line('return i;');
    });
    return 'rows';
  }
}
