import { copyRun, LONG_RUN } from '../bytes/copy.js';
import { isWide, storageOf } from '../schema/numbers.js';
import type { ListNode, Schema, StructNode, VectorNode } from '../schema/types.js';
import { positionOf } from '../schema/walk.js';
import { columnLayout } from '../table/layout.js';
import { uuidOrder } from '../values/uuid.js';
import { prefixOf, type Code } from './code.js';
import { Source, type ItemsSource, type Run, type StructSource, type WideSource } from './row-source.js';
import type { Words } from './words.js';

/** A source for slot `index` of a column that `viewColumn` prepared. The parts of a `steady` one are loaded once. */
export function columnSource(code: Code, schema: Schema, column: string, index: string, steady = true): Source {
  const raw = () => code.const(`${column}.read(${index})`);
  if (columnLayout(schema) === 'objects') return new Source(code, schema, raw);
  return new ColumnSource(code, schema, raw, { column, index }, steady);
}

class ColumnSource extends Source {
  constructor(
    code: Code,
    schema: Schema,
    raw: () => string,
    override readonly slot: { column: string; index: string },
    private readonly steady: boolean,
  ) {
    super(code, schema, raw);
  }

  #part(name: string): string {
    return this.#load(name, name.replace(/\W.*/, ''));
  }

  #load(path: string, prefix: string): string {
    const whole = `${this.slot.column}.${path}`;
    return this.steady ? this.code.hoist(whole, prefix) : whole;
  }

  #bit(vector: 'validity' | 'bits'): string {
    const at = `(${this.slot.index} + ${this.#part(`${vector}.offset`)})`;
    return `((${this.#part(`${vector}.bytes`)}[${at} >>> 3] >> (${at} & 7)) & 1)`;
  }

  #child(schema: Schema, position: number, index: string): Source {
    const name = this.type.kind === 'struct' ? this.type.fields[position]!.name : 'items';
    return columnSource(this.code, schema, this.#load(`children[${position}]`, prefixOf(name)), index, this.steady);
  }

  override isNull(): string {
    return `${this.#bit('validity')} === 0`;
  }

  override value(): string {
    const storage = storageOf(this.type);
    if (this.type.kind === 'bool') return this.code.const(`${this.#bit('bits')} === 1`);
    const direct = storage && storage !== 'f16' && (!isWide(storage) || storage === this.type.kind);
    return direct ? this.#stored() : super.value();
  }

  override half(): string {
    return this.#stored();
  }

  #stored(): string {
    return this.code.const(`${this.#part('values')}[${this.slot.index}]`);
  }

  override words(): Words {
    const [words, { index }] = [this.#part('words'), this.slot];
    const [low, high] = [`${words}[2 * ${index}]`, `${words}[2 * ${index} + 1]`];
    return this.refined({ low: this.code.const(low), high: this.code.const(high) });
  }

  override text(): Run {
    return this.type.kind === 'uuid' ? super.text() : this.bytes();
  }

  override bytes(): Run {
    const { code } = this;
    const { first, count: size } = this.#span();
    const write = (at: string) => {
      code.line(
        `if (${size} > ${LONG_RUN}) b.set(${this.#part('data')}.subarray(${first}, ${first} + ${size}), ${at});`,
      );
      code.line(`else ${code.capture(copyRun, 'copyRun')}(${this.#part('view')}, ${first}, d, ${at}, ${size});`);
      return code.const(`${at} + ${size}`, 'stop');
    };
    return { size, exact: true, bound: size, write };
  }

  override writeUuid(at: string, mixedEndian = false): void {
    const [values, from] = [this.#part('values'), this.code.const(`16 * ${this.slot.index}`)];
    uuidOrder(mixedEndian).forEach((to, k) => this.code.line(`b[${at} + ${to}] = ${values}[${from} + ${k}];`));
  }

  #span(length?: number): { first: string; count: string } {
    const { code, slot } = this;
    if (length !== undefined) return { first: code.const(`${slot.index} * ${length}`, 'first'), count: `${length}` };
    const offsets = this.#part('offsets');
    const first = code.const(`${offsets}[${slot.index}]`, 'first');
    return { first, count: code.const(`${offsets}[${slot.index} + 1] - ${first}`, 'count') };
  }

  protected override record(): StructSource {
    const type = this.type as StructNode;
    const field = (name: string) => {
      const position = positionOf(type, name)!;
      return this.#child(type.fields[position]!.type, position, this.slot.index);
    };
    return { row: undefined, field };
  }

  override wide(names: readonly string[]): WideSource {
    const { code, slot } = this;
    const places = code.hoist(
      `[${names.map((name) => positionOf(this.type as StructNode, name)).join(', ')}]`,
      'places',
    );
    const columnAt = (k: string) => code.const(`${slot.column}.children[${places}[${k}]]`, 'field');
    return { at: (k, schema) => columnSource(code, schema, columnAt(k), slot.index, false) };
  }

  override list(): ItemsSource<[item: Source]> {
    const { code } = this;
    const { item, length } = this.type as ListNode | VectorNode;
    const { first, count } = this.#span(length);
    const each = (body: (item: Source) => void) => {
      const k = code.name('k');
      code.loop(`for (let ${k} = ${first}; ${k} < ${first} + ${count}; ${k}++)`, () => body(this.#child(item, 0, k)));
    };
    return { count, each };
  }
}
