import type { Schema, StructNode } from '@byteloom/core';
import type { LeafNode } from '@byteloom/core/plugin';
import { ByteloomError, isRecursive, once, t, unwrap, type ValueWire } from '@byteloom/core/runtime';
import { leafOf } from '../layout/leaf-of.js';
import { inside, storesNull, variesInStream } from '../layout/place.js';
import { named, titleOf } from '../layout/placement.js';
import { refuse } from '../layout/refuse.js';
import { hintsAt, type Settings } from '../layout/settings.js';
import type { Coder } from './coder.js';
import { nullableCoder, structCoder } from './containers.js';
import { shapeDecoder, shapeEncoder } from './fixed.js';

/** Records whose size depends on their values. Generated modules find the coders through `root`. */
export interface VaryingWire extends ValueWire {
  readonly root: Coder;
  /** As `root`, for a row of a table. Fields outside `columns` are passed over. */
  rowCoder(columns?: ReadonlySet<string>): Coder;
}

const noBytes = (schema: Schema) =>
  refuse(hintsAt(schema), `${titleOf(schema)} takes no bytes, so it cannot be counted`);

/** A coder that is complete only later, which ends recursion. */
const indirect = (get: () => Coder): Coder => ({
  form: {
    is: 'indirect',
    get inner() {
      return get();
    },
  },
  least: 1,
  open: () => ({ coders: [get()], times: 1 }),
  skip: (reader) => get().skip(reader),
  decoder: { read: (reader) => get().decoder.read(reader) },
  encoder: { write: (writer, value) => get().encoder.write(writer, value) },
});

/** For a schema that is nullable although no null is stored. */
const neverNull = (inner: Coder): Coder => ({
  ...inner,
  form: { is: 'never null', inner },
  decoder: { ...inner.decoder },
  encoder: { ...inner.encoder },
});

/** Structs that are nested deeper than this are made later, which keeps the stack short. */
const MAX_OPEN = 64;
/** Generating code recurses through those that are made later. */
const MAX_TYPES = 400;
/** Structs of no bytes take time to read and no input, and nesting multiplies them. */
const MAX_EMPTY = 64;

class Coders {
  // A struct that many fields share gets one coder, or nesting would take exponential time.
  readonly #structs = new Map<StructNode['fields'], Coder>();
  readonly #pending = new Map<object, () => Coder>();
  #open = 0;
  #empty = 0;

  constructor(readonly settings: Settings) {}

  /** Builds what was put off, so that a fault anywhere in the schema shows at once. */
  complete(): void {
    for (const build of this.#pending.values()) build();
  }

  /** The key of a union says which member is set, so one `inUnion` stores no flag. */
  of(schema: Schema, inUnion = false): Coder {
    this.settings.parts.checks?.hints(schema);
    const later = isRecursive(schema) || (unwrap(schema).type.kind === 'struct' && this.#open >= MAX_OPEN);
    const coder = this.#emitting(later ? this.#later(schema) : this.#bare(schema));
    return inUnion ? coder : this.#withNull(schema, coder);
  }

  /** The row type itself is opened even if it is recursive, as a table's columns are its fields. */
  row(schema: Schema, root: Coder, columns?: ReadonlySet<string>): Coder {
    let { form } = root;
    while ('inner' in form) form = form.inner.form;
    if (form.is !== 'struct' && form.is !== 'union') return root;
    return this.#withNull(schema, this.#emitting(this.#record(form.type, form.children, columns)));
  }

  #emitting(coder: Coder): Coder {
    this.settings.parts.emit?.addTo(coder, this.settings.little);
    return coder;
  }

  #withNull(schema: Schema, coder: Coder): Coder {
    if (!unwrap(schema).nullable) return coder;
    return this.#emitting(storesNull(schema) ? nullableCoder(coder) : neverNull(coder));
  }

  #record(type: StructNode, children: readonly Coder[], columns?: ReadonlySet<string>): Coder {
    return (type.union ? this.settings.parts.unionCoder : structCoder)(type, children, columns);
  }

  #struct(type: StructNode): Coder {
    const known = this.#structs.get(type.fields);
    if (known && known.decoder.name === type.name && (known.form.is === 'union') === !!type.union) return known;
    this.#open++;
    const children = type.fields.map((field) => inside(field.name, () => this.of(field.type, type.union)));
    this.#open--;
    const coder = this.#record(type, children);
    if (coder.least > 0) this.#structs.set(type.fields, coder);
    else if (++this.#empty > MAX_EMPTY) throw noBytes(type);
    return coder;
  }

  #later(schema: Schema): Coder {
    const { type } = unwrap(schema);
    const key = type.kind === 'struct' ? type.fields : type;
    if (!this.#pending.has(key)) {
      const build = once(() => {
        const coder = named(schema, () => this.#bare(schema));
        if (coder.least === 0) throw noBytes(schema);
        return this.#emitting(coder);
      });
      if (this.#pending.set(key, build).size > MAX_TYPES) {
        throw new ByteloomError(
          'limit',
          `one record may use at most ${MAX_TYPES} struct types that recur or are nested deeply`,
        );
      }
    }
    return indirect(this.#pending.get(key)!);
  }

  #counted(schema: Schema): Coder {
    const coder = this.of(schema);
    if (coder.least === 0) throw noBytes(schema);
    return coder;
  }

  #bare(schema: Schema): Coder {
    const [{ type }, hints, { parts }] = [unwrap(schema), hintsAt(schema), this.settings];
    if (type.kind === 'struct') return this.#struct(type);
    if (type.kind === 'map') return parts.mapCoder(type, [this.#counted(type.key), this.of(type.value)]);
    if ('item' in type) return parts.listCoder(type, this.#counted(type.item));
    if (variesInStream(t.hint(type as LeafNode, { csharp: hints }))) {
      parts.checks?.leafHints(type, hints);
      return type.kind === 'bytes' ? parts.bytesCoder() : parts.textCoder(type, hints, this.settings);
    }
    const shape = leafOf(type, hints, this.settings);
    return {
      form: { is: 'fixed', shape },
      least: shape.size,
      decoder: shapeDecoder(shape, parts, '<='),
      encoder: shapeEncoder(shape, parts),
      skip: (reader) => void reader.skip(shape.size),
    };
  }
}

/** Each field as BinaryWriter writes it, in order. */
export function varyingWire(schema: Schema, settings: Settings): VaryingWire {
  const coders = new Coders(settings);
  const root = named(schema, () => coders.of(schema));
  coders.complete();
  if (root.least === 0) throw noBytes(schema);
  return {
    root,
    rowCoder: (columns) => coders.row(schema, root, columns),
    byteOrder: settings.little ? 'little' : 'big',
    valueDecoder: () => root.decoder,
    valueEncoder: () => root.encoder,
  };
}
