import type { ListNode, Schema, StructNode, VectorNode } from '@byteloom/core';
import { ByteloomError, isRecursive, typeName, unwrap, within } from '@byteloom/core/runtime';
import type { CharSet, CSharpHints } from '../hints.js';
import { numberLeaf } from '../leaves/numbers.js';
import { addressAt } from './addresses.js';
import { leafOf } from './leaf-of.js';
import { refuse } from './refuse.js';
import { hintsAt, type Settings } from './settings.js';
import { arrayShape, depthOf, structShape, type Placed, type Shape } from './shape.js';

const MAX_DEPTH = 200;
const STREAM = "pass layout: 'binary-writer'";

const roundUp = (offset: number, align: number) => Math.ceil(offset / align) * align;

export function inside<T>(step: string | number, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw within(error, step);
  }
}

/** Whether the schema's null is one that the layout would have to store. */
export const storesNull = (schema: Schema): boolean => unwrap(schema).nullable && !hintsAt(schema).implicitNull;

/** Whether BinaryWriter's size for this node depends on the value, whatever its children are. */
export function variesInStream(schema: Schema): boolean {
  const { type } = unwrap(schema);
  if (storesNull(schema) || hintsAt(schema).type === 'char') return true;
  if (type.kind === 'struct') return !!type.union;
  return 'item' in type ? type.length === undefined : ['string', 'bytes', 'map'].includes(type.kind);
}

/** What a node takes from the struct or array around it. */
interface Context {
  readonly depth: number;
  readonly charSet?: CharSet;
  readonly source?: string;
  /** It may be a union's nullable member. */
  readonly mayBeNull?: boolean;
}

/** Applies .NET's layout rules. A BinaryWriter's output is placed the same way, with no alignment. */
export class Placer {
  // A struct that many fields share is placed once, or nesting would take exponential time.
  readonly #structs = new Map<StructNode['fields'], Map<string, Shape>>();

  constructor(readonly settings: Settings) {}

  place(schema: Schema, context: Context = { depth: 0 }): Shape {
    const { type } = unwrap(schema);
    const own = (this.settings.parts.checkedHints ?? hintsAt)(schema);
    const hints = { source: context.source, ...own };
    const streamed = this.settings.layout === 'binary-writer';
    if (hints.unplaced && !streamed) throw new ByteloomError('schema', hints.unplaced);
    if (hints.pointer && this.settings.layout === 'marshal') return this.place(addressAt(schema), context);
    if (hints.pointer && !streamed) {
      throw refuse(
        hints,
        'in memory this field is a reference',
        `Use a fixed buffer or layout: 'marshal', or ${STREAM}.`,
      );
    }
    if (streamed && variesInStream(schema)) {
      throw refuse(
        hints,
        `BinaryWriter gives ${hints.type ?? typeName(schema)} no fixed size`,
        'Use csharp.codec, which needs none.',
      );
    }
    if (context.depth > MAX_DEPTH) throw tooNested(hints);
    if (isRecursive(schema) && context.depth > 0)
      throw refuse(hints, `${typeName(type)} contains itself`, `Break the cycle, or ${STREAM}.`);
    if (storesNull(schema) && !context.mayBeNull) throw nullRefused(hints);
    if (hints.reference && this.settings.layout === 'memory') {
      throw refuse(hints, 'a class or delegate is a reference in memory', "Pass layout: 'marshal', or use a struct.");
    }
    if (type.kind === 'map')
      throw refuse(hints, 'a map has no fixed size', `Use an array of fixed length, or ${STREAM}.`);

    const inner = { depth: context.depth + 1, charSet: own.charSet ?? context.charSet, source: hints.source };
    if (type.kind !== 'struct' && !('item' in type))
      return leafOf(type, { ...hints, charSet: inner.charSet }, this.settings);
    if (hints.length !== undefined || hints.type) {
      throw refuse(hints, `the hints length and type do not apply to ${typeName(type)}`);
    }
    if (this.settings.layout === 'marshal' && (hints.marshalAs ?? 'Struct') !== 'Struct') {
      const advice = 'Use ByValArray for an array and nothing for a struct, or declare a pointer as IntPtr.';
      throw refuse(hints, `${typeName(type)} cannot be stored in place as UnmanagedType.${hints.marshalAs}`, advice);
    }
    const shape = type.kind === 'struct' ? this.#remembered(type, hints, inner) : this.#array(type, hints, inner);
    if (depthOf(shape) > MAX_DEPTH) throw tooNested(hints);
    if (shape.size >= 2 ** 31) throw refuse(hints, `${shape.size} bytes are more than .NET allows in one type`);
    return shape;
  }

  #array(type: ListNode | VectorNode, hints: CSharpHints, context: Context): Shape {
    const { layout } = this.settings;
    if (!type.length) {
      const advice = `Give it [MarshalAs(UnmanagedType.ByValArray, SizeConst = N)], which is t.${type.kind}(item, N), or ${STREAM}.`;
      throw refuse(
        hints,
        type.length === 0 ? 'an array needs at least one item' : 'an array has no fixed size',
        advice,
      );
    }
    if (layout === 'memory' && hints.array === 'ByValArray') {
      throw refuse(hints, 'in memory this field is a reference', "Pass layout: 'marshal', or use a fixed buffer.");
    }
    if (layout === 'marshal' && hints.array === 'fixed' && unwrap(type.item).type.kind === 'bool') {
      throw refuse(hints, 'a fixed bool buffer does not marshal correctly', "Use fixed byte, or layout: 'memory'.");
    }
    if (layout === 'marshal' && hintsAt(type.item).reference) {
      throw refuse(hints, 'the marshaller cannot store classes in an array', 'Use a struct.');
    }
    const item = this.place(type.item, context);
    const shape = arrayShape(type, item, type.length, Math.min(item.align, hints.pack || Infinity));
    // .NET multiplies the size of a struct of one item, which is rounded up, but leaves no gaps between the items.
    const size = type.length * roundUp(item.size, shape.align);
    if (hints.array !== 'InlineArray' || size === shape.size) return shape;
    return layout === 'memory' || isBlittable(type.item, item) ? { ...shape, size } : shape;
  }

  #remembered(type: StructNode, hints: CSharpHints, context: Context): Shape {
    const variants = this.#structs.get(type.fields) ?? new Map<string, Shape>();
    const key = JSON.stringify([
      type.name,
      type.union,
      hints.align,
      hints.pack,
      hints.size,
      hints.charSet,
      hints.bases,
    ]);
    if (!variants.has(key)) this.#structs.set(type.fields, variants.set(key, this.#struct(type, hints, context)));
    return variants.get(key)!;
  }

  #struct(type: StructNode, hints: CSharpHints, { depth, source }: Context): Shape {
    const { layout, pack: forced } = this.settings;
    const streamed = layout === 'binary-writer';
    const offsets = type.fields.map((field) =>
      streamed ? undefined : inside(field.name, () => hintsAt(field.type).offset),
    );
    const explicit = offsets.some((offset) => offset !== undefined);
    const placed: Placed[] = [];
    const tag = type.union ? numberLeaf('i32', this.settings.little) : undefined;
    let [end, align] = [tag?.size ?? 0, streamed ? 1 : (tag?.align ?? hints.align ?? 1)];

    // A derived class starts where its base ends, with the base's padding.
    for (const part of [...(hints.bases ?? []), { ...hints, fields: Infinity }]) {
      const pack = streamed ? 1 : (forced && (forced.nested || depth === 1) ? forced.value : part.pack) || Infinity;
      const start = tag ? 0 : end;
      align = Math.min(align, pack);
      for (const { name, type: schema } of type.fields.slice(placed.length, placed.length + part.fields)) {
        const placeAs = (charSet?: CharSet) =>
          inside(name, () => this.place(schema, { depth, charSet, source, mayBeNull: explicit || !!tag }));
        const fault = (problem: string, advice?: string) =>
          within(refuse({ source, ...hintsAt(schema) }, problem, advice), name);
        const shape = placeAs(part.charSet);
        if (part.charSet !== hints.charSet && placeAs(hints.charSet).size !== shape.size) {
          const problem = ".NET sizes this text by its own class's CharSet, but writes it in that of the derived class";
          throw fault(problem, 'Give both classes the same CharSet.');
        }
        const step = Math.min(shape.align, pack);
        const offset = explicit ? offsets[placed.length] : roundUp(end, step);
        if (offset === undefined) throw fault('it needs a FieldOffset, as other fields have one');
        if (tag && offset < tag.size)
          throw fault("it overlaps the union's key", `Give it an offset of at least ${tag.size}.`);
        placed.push({ name, offset, shape, nullable: unwrap(schema).nullable });
        [end, align] = [Math.max(end, offset + shape.size), Math.max(align, step)];
      }
      end = part.size && !streamed ? Math.max(start + part.size, end) : roundUp(end, align);
    }

    const shape = structShape(type, placed, streamed ? end : end || 1, align, tag);
    shape.members.forEach(({ name, overlaps }, k) => {
      const { type: schema } = type.fields[k]!;
      const isAddress = hintsAt(schema).pointer;
      if (storesNull(schema) && !overlaps && !tag && !isAddress)
        throw within(nullRefused({ source, ...hintsAt(schema) }), name);
    });
    return shape.isUnion && !tag ? { ...shape, writeUnion: this.settings.parts.writeUnion } : shape;
  }
}

/** Whether the marshaller copies a value as it lies in memory, where it would otherwise convert each field. */
function isBlittable(schema: Schema, shape: Shape): boolean {
  const [{ type }, hints] = [unwrap(schema), hintsAt(schema)];
  if (hints.reference || hints.pointer || hints.array === 'ByValArray') return false;
  if (shape.kind === 'array') return isBlittable(shape.type.item, shape.item);
  if (shape.kind === 'struct')
    return shape.members.every((member, k) => isBlittable(shape.type.fields[k]!.type, member.shape));
  if (hints.type === 'char' || type.kind === 'string') return shape.name.startsWith('utf-16 char');
  return !/^(bool|decimal|Currency|OLE)/.test(shape.name);
}

const tooNested = (hints: CSharpHints) => refuse(hints, `types are nested more than ${MAX_DEPTH} deep`);

const nullRefused = (hints: CSharpHints) =>
  refuse(
    hints,
    'a fixed layout has no way to store null',
    `Make it non-nullable, with a bool field beside it, or ${STREAM}.`,
  );
