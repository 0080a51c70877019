/// <reference lib="esnext.disposable" preserve="true" />
import type { MemoryOptions } from '../bytes/memory.js';
import { ByteloomError, checkCount, within, withinRow } from '../errors.js';
import { isNumberKind } from '../schema/numbers.js';
import type { Infer, Input, Schema, StructNode, Typed } from '../schema/types.js';
import { typeName, unwrap } from '../schema/walk.js';
import { SHARE, type Shareable } from '../share.js';
import { checkRecord, getField } from '../values/containers.js';
import { mismatch } from '../values/scalars.js';
import { zeroOf } from '../values/zero.js';
import { adopt, build, columnOf, join, rowsOf } from './assemble.js';
import { checkRefined } from './check-refined.js';
import { checkAttached, Column, type AsSchema, type ChildrenOf } from './column.js';
import { fieldIndex, fieldsOf, project, rootSchema, sameLayout } from './layout.js';
import { checkLease, endLease, releasedError, type Lease } from './lease.js';
import { cellTexts, grid, PREVIEW_ROWS, printAsText } from './print.js';

/** The schemas of a table's columns, by name. */
type ColumnsOf<S extends Schema> = S['kind'] extends 'struct' | 'nullable'
  ? ChildrenOf<S>
  : 'lazy' extends S['kind']
    ? Record<string, Schema>
    : { value: S };

/** The names of the columns in a table of this schema. */
export type ColumnName<S extends Schema> = keyof ColumnsOf<S> & string;

/** The row schema with only the named columns. */
export type Projection<S extends Schema, Name extends string> = string extends Name
  ? S
  : S extends { kind: 'struct' }
    ? StructNode<Pick<ColumnsOf<S>, Name & keyof ColumnsOf<S>>> &
        Typed<Pick<Infer<S>, Name & keyof Infer<S>>, Pick<Input<S>, Name & keyof Input<S>>>
    : S;

function refuse(): never {
  throw releasedError();
}

/** Rows of one schema, stored as columns in Apache Arrow's memory layout. */
export class Table<out S extends Schema = Schema> implements Shareable, Iterable<Infer<S>> {
  readonly '~shareable' = 'Table';
  /** The schema of one row. */
  readonly schema: S;
  readonly length: number;
  /** @internal The rows as one column, whose children are the table's columns. */
  readonly root: Column;
  /** The columns whose memory is the table's own. A view has none, and a released table not even a list. */
  #owned: readonly Column[] | undefined;

  /** @internal */
  constructor(schema: S, root: Column, owned: readonly Column[] = [root]) {
    this.#owned = owned;
    this.schema = schema;
    this.length = root.length;
    this.root = checkAttached(root);
  }

  /** Checks rows and copies them into columns. */
  static fromRows<S extends Schema>(schema: S, rows: Iterable<Input<S>>, options?: MemoryOptions): Table<S> {
    return new Table(schema, columnOf(rootSchema(schema), rowsOf(rows), options, withinRow));
  }

  /**
   * A table from one Column, TypedArray or Array for each field. Without `options`, a Column or TypedArray
   * of the field's own type is used as it is; anything else is checked and copied.
   */
  static fromColumns<S extends Schema>(
    schema: S,
    columns: { [Name in ColumnName<S>]: Column | ArrayLike<Input<AsSchema<ColumnsOf<S>[Name]>>> },
    options?: MemoryOptions,
  ): Table<S> {
    const { type, nullable } = unwrap(schema);
    if (type.kind !== 'struct' || nullable) throw new ByteloomError('schema', 'fromColumns needs a struct schema');
    checkRecord(columns);
    let length: number | undefined;
    const owned: Column[] = [];
    const children = type.fields.map(({ name, type: field }) => {
      try {
        const [column, isNew] = adopt(field, getField(columns, name), options);
        if (isNew) owned.push(column);
        if (column.length === (length ??= column.length)) return column;
        throw new ByteloomError(
          'mismatch',
          `expected ${length} values, as in the first column, found ${column.length}`,
        );
      } catch (error) {
        throw within(error, name);
      }
    });
    const root = checkRefined(new Column(type, { length: length ?? 0, children }), withinRow);
    return new Table(schema, root, [new Column(type, { length: root.length, children: owned }, root.lease)]);
  }

  /** A table of empty values (null where allowed, otherwise zero), for tasks to fill. */
  static allocate<S extends Schema>(schema: S, length: number, options?: MemoryOptions): Table<S> {
    const root = build(rootSchema(schema), checkCount('length', length), options, (builder) => {
      const zero = zeroOf(schema);
      for (let index = 0; index < length; index++) builder.set(index, zero);
    });
    return new Table(schema, root);
  }

  /** Copies tables with the same columns into one. */
  static concat<S extends Schema>(tables: Iterable<Table<S>>, options?: MemoryOptions): Table<S> {
    if (tables instanceof Table || typeof tables?.[Symbol.iterator] !== 'function') {
      throw new ByteloomError('argument', 'concat takes a list of tables, as in Table.concat([first, second])');
    }
    const list = Array.from(tables);
    const [first] = list;
    if (!first) throw new ByteloomError('argument', 'concat needs at least one table, to know the schema');
    list.forEach((table, index) => {
      if (!(table instanceof Table)) throw within(mismatch('a Table', table), index);
      if (sameLayout(first.root.schema, table.root.schema)) return;
      const [expected, found] = [first, table].map(({ schema }) =>
        fieldsOf(schema).map(({ name, type }) => `${name}: ${typeName(type)}`),
      );
      throw new ByteloomError(
        'mismatch',
        `table ${index} (${found!.join(', ')}) differs from the first (${expected!.join(', ')})`,
      );
    });
    return new Table(
      first.schema,
      join(
        list.map(({ root }) => root),
        options,
      ),
    );
  }

  get columnNames(): string[] {
    return fieldsOf(this.schema).map(({ name }) => name);
  }

  column<Name extends ColumnName<S>>(name: Name): Column<AsSchema<ColumnsOf<S>[Name]>> {
    const index = fieldIndex(this.schema, name);
    checkLease(this.root.lease);
    return checkAttached(this.#isRecord ? this.root.children[index]! : this.root) as never;
  }

  get #isRecord(): boolean {
    return unwrap(this.schema).type.kind === 'struct';
  }

  /** One row, as a new object. */
  get(index: number): Infer<S> {
    return this.root.get(index);
  }

  toRows(): Infer<S>[] {
    return this.root.toArray();
  }

  /** A view of a range of rows, on the same memory. Bounds work as in Array's `slice`. */
  slice(start?: number, end?: number): Table<S> {
    return new Table(this.schema, this.root.slice(start, end), []);
  }

  /** A view of the named columns, in the order given, on the same memory. */
  select<const Name extends ColumnName<S>>(names: readonly Name[]): Table<Projection<S, Name>> {
    const schema = project(this.schema, names);
    const children = names.map((name) => this.column(name) as Column);
    const root = this.#isRecord ? new Column(schema, { ...this.root, children }, this.root.lease) : this.root;
    return new Table(schema as Projection<S, Name>, root, []);
  }

  /**
   * Ends the table's use: from now on it, its slices and its columns throw `detached`. Shared memory goes to a later
   * table, as soon as no unfinished task names it. A TypedArray that you kept then holds that table's values.
   * A view from `slice` or `select` owns no memory, so releasing it leaves its source alone. It can be repeated.
   */
  release(): void {
    if (!this.#owned) return;
    const buffers = new Map<Lease, ArrayBufferLike[]>();
    for (const column of this.#owned) column.detach(buffers);
    for (const [lease, list] of buffers) endLease(lease, list);
    this.#owned = undefined;
    Object.defineProperty(this, 'root', { get: refuse });
  }

  /** The same as `release`, for `using`. */
  [Symbol.dispose](): void {
    this.release();
  }

  [Symbol.iterator](): Iterator<Infer<S>> {
    return this.root[Symbol.iterator]();
  }

  /** The size, the column types and the first `rows` rows, as aligned text. */
  toString(rows = PREVIEW_ROWS): string {
    const head = this.slice(0, rows);
    const columns = fieldsOf(this.schema).map(({ name, type }) => ({
      heading: [name, typeName(type)],
      cells: cellTexts(head.column(name as ColumnName<S>) as Column),
      right: isNumberKind(unwrap(type).type.kind),
    }));
    const count = (n: number, noun: string) => `${n} ${noun}${n === 1 ? '' : 's'}`;
    const rest = this.length > head.length ? [`… ${count(this.length - head.length, 'more row')}`] : [];
    return [`Table: ${count(this.length, 'row')}, ${count(columns.length, 'column')}`, ...grid(columns), ...rest].join(
      '\n',
    );
  }

  [SHARE](): { memory: ArrayBufferView[] } {
    return this.root[SHARE]();
  }

  static {
    printAsText(this);
  }
}

/** A table's rows as one column. Where rows can be null, its validity is a bitmap that no named column has. */
export const rowColumn = (table: Table): Column => table.root;
