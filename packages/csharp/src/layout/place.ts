import type { ListNode, Schema, StructNode, VectorNode } from '@byteloom/core';
import type { LeafNode } from '@byteloom/core/plugin';
import { ByteloomError, typeName, unwrap, within } from '@byteloom/core/runtime';
import type { CharSet, CSharpHints } from '../hints.js';
import { numberLeaf } from '../leaves/numbers.js';
import { addressAt } from './addresses.js';
import { leafOf } from './leaf-of.js';
import { refusal } from './refuse.js';
import { hintsAt, type Settings } from './settings.js';
import { arrayShape, depthOf, structShape, type Placed, type Shape } from './shape.js';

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
export interface Context {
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
    const { checks } = this.settings.parts;
    const own = (checks?.hints ?? hintsAt)(schema);
    const hints = { source: context.source, ...own };
    const streamed = this.settings.layout === 'binary-writer';
    if (hints.unplaced && !streamed) throw new ByteloomError('schema', hints.unplaced);
    if (hints.pointer && this.settings.layout === 'marshal') return this.place(addressAt(schema), context);
    if (hints.pointer && !streamed) {
      throw refusal(this.settings, hints, 'pointer');
    }
    checks?.node(schema, hints, context, this.settings);
    if (hints.reference && this.settings.layout === 'memory') {
      throw refusal(this.settings, hints, 'reference');
    }

    const inner = { depth: context.depth + 1, charSet: own.charSet ?? context.charSet, source: hints.source };
    if (type.kind !== 'struct' && !('item' in type))
      return leafOf(type as LeafNode, { ...hints, charSet: inner.charSet }, this.settings);
    if (this.settings.layout === 'marshal' && (hints.marshalAs ?? 'Struct') !== 'Struct') {
      throw refusal(this.settings, hints, 'containerAs', typeName(type), hints.marshalAs!);
    }
    const shape = type.kind === 'struct' ? this.#remembered(type, hints, inner) : this.#array(type, hints, inner);
    checks?.depth(depthOf(shape), hints);
    if (shape.size >= 2 ** 31) throw refusal(this.settings, hints, 'tooLarge', shape.size);
    return shape;
  }

  #array(type: ListNode | VectorNode, hints: CSharpHints, context: Context): Shape {
    const { layout, parts } = this.settings;
    parts.checks?.length(type, hints);
    if (layout === 'memory' && hints.array === 'ByValArray') {
      throw refusal(this.settings, hints, 'arrayReference');
    }
    if (layout === 'marshal' && hints.array === 'fixed' && unwrap(type.item).type.kind === 'bool') {
      throw refusal(this.settings, hints, 'fixedBool');
    }
    if (layout === 'marshal' && hintsAt(type.item).reference) {
      throw refusal(this.settings, hints, 'classItems');
    }
    const item = this.place(type.item, context);
    const shape = arrayShape(type, item, type.length!, Math.min(item.align, hints.pack || Infinity));
    // .NET multiplies the size of a struct of one item, which is rounded up, but leaves no gaps between the items.
    const size = shape.length * roundUp(item.size, shape.align);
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
        const here = () => ({ source, ...hintsAt(schema) });
        const shape = placeAs(part.charSet);
        if (part.charSet !== hints.charSet && placeAs(hints.charSet).size !== shape.size) {
          throw within(refusal(this.settings, here(), 'baseCharSet'), name);
        }
        const step = Math.min(shape.align, pack);
        const offset = explicit ? offsets[placed.length] : roundUp(end, step);
        if (offset === undefined) throw within(refusal(this.settings, here(), 'noOffset'), name);
        if (tag && offset < tag.size) throw within(refusal(this.settings, here(), 'overKey', tag.size), name);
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
        throw within(refusal(this.settings, { source, ...hintsAt(schema) }, 'null'), name);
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
