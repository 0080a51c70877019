// A generated loop for `toRows`. An object literal with fixed keys is several times faster than a store for each name.
import { viewOf } from '../bytes/input.js';
import { readText } from '../codec/read-text.js';
import { compileAgain } from '../generate/compiled.js';
import { keyOf } from '../generate/literal.js';
import { isNumberKind, isWide } from '../schema/numbers.js';
import type { Schema, StructNode } from '../schema/types.js';
import { unwrap } from '../schema/walk.js';
import type { Column } from './column.js';
import { childFields, columnLayout } from './layout.js';

type Fill = (parts: object, rows: unknown[], from: number, to: number) => void;

/** Compiling takes about as long as making this many rows without it. */
const MIN_ROWS = 512;
/** The loop runs this many rows a call, so that the engine optimises it whole. */
const STRIDE = 2048;
/** Columns beyond this many are read by their getters, which keeps the function short enough to be optimised. */
const MAX_INLINED = 200;

/**
 * Writes the loop for a schema, such as:
 *
 *     const c1 = c0.children[0], values1 = c1.values;
 *     for (; i < stop; i++) rows[i] = { "delay": values1[i], "origin": readText(c2, offsets2[i], offsets2[i + 1]) };
 */
function sourceOf(root: Schema): string {
  const loads: string[] = [];
  let columns = 0;

  function valueOf(schema: Schema, id: number): string {
    const { type, nullable } = unwrap(schema);
    const part = (name: string) => (loads.push(`const ${name}${id} = c${id}.${name};`), name + id);
    const layout = columns > MAX_INLINED && id > 0 ? undefined : columnLayout(schema);
    let value: string;
    if (layout === 'struct' && !(type as StructNode).union) {
      const entries = childFields(schema).map((field, position) => {
        loads.push(`const c${++columns} = c${id}.children[${position}];`);
        return `${keyOf(field.name)}: ${valueOf(field.type, columns)}`;
      });
      value = `{ ${entries.join(', ')} }`;
    } else if (layout === 'text') {
      const offsets = part('offsets');
      value = `readText(${part('text')}, ${offsets}[i], ${offsets}[i + 1])`;
    } else if (layout === 'numbers' && isStoredAsIs(schema)) value = `${part('values')}[i]`;
    else return `${part('read')}(i)`;
    if (!nullable) return value;
    const [bits, first] = [part('bits'), part('firstBit')];
    return `((${bits}[(${first} + i) >>> 3] >> ((${first} + i) & 7)) & 1 ? ${value} : null)`;
  }

  const row = valueOf(root, 0);
  return `return function toRows(c0, rows, i, stop) {\n${loads.join('\n')}\nfor (; i < stop; i++) rows[i] = ${row};\n};`;
}

function isStoredAsIs(schema: Schema): boolean {
  const { type } = unwrap(schema);
  return type.kind === 'enum' ? !isWide(type.base) : isNumberKind(type.kind) && type.kind !== 'f16';
}

/** A column's parts, in one shape for every kind of column. */
function partsOf(column: Column): object {
  const { schema, values, validity, offsets, data, read, children } = column;
  return {
    values,
    offsets,
    read,
    bits: validity?.bytes,
    firstBit: validity?.offset,
    text: data && { data, view: viewOf(data), end: data.length, window: { text: '', start: 0, end: 0 } },
    children: columnLayout(schema) === 'struct' ? children.map(partsOf) : undefined,
  };
}

const fills = /* @__PURE__ */ new WeakMap<Schema, Fill>();

/** A column's values, or nothing if it is too short to repay compiling or the program compiles no code. */
export function generatedRows(column: Column): unknown[] | undefined {
  const { schema, length } = column;
  let fill = fills.get(schema);
  if (length < (fill ? 32 : MIN_ROWS)) return undefined;
  fill ??= compileAgain?.({ captured: new Map([[readText, 'readText']]), body: sourceOf(schema) }) as Fill | undefined;
  if (!fill) return undefined;
  fills.set(schema, fill);
  // A much longer array would start as a hash table.
  const [rows, parts] = [new Array<unknown>(Math.min(length, 2 ** 25)), partsOf(column)];
  for (let from = 0; from < length; from += STRIDE) fill(parts, rows, from, Math.min(from + STRIDE, length));
  return rows;
}
