import { ByteloomError, t, type Schema, type StructNode } from '@byteloom/core';
import { isRecursive, once, unwrap, type LeafNode, type Wire } from '@byteloom/core/plugin';
import { csharpHints, refuse } from '../hints.js';
import { named, titleOf, tryPlace } from '../layout/choose.js';
import { checkLeafHints } from '../layout/leaf-of.js';
import { inside, Placer, storesNull, variesInStream } from '../layout/place.js';
import { ansi } from '../leaves/encodings.js';
import type { Settings } from '../options.js';
import { listCoder, mapCoder, nullableCoder, structCoder, unionCoder } from './containers.js';
import { fixedWire, shapeDecoder, shapeEncoder } from './fixed.js';
import { splitterOf } from './split.js';
import { bytesCoder, charsCoder, stringCoder, type Coder } from './prefixed.js';

const noBytes = (schema: Schema) =>
  refuse(csharpHints(schema), `${titleOf(schema)} takes no bytes, so it cannot be counted`);

/** A coder that is complete only later, read through a function of its own: for recursion, and for a shared struct. */
function indirect(get: () => Coder, least: number): Coder {
  return {
    least,
    open: () => ({ coders: [get()], times: 1 }),
    skip: (reader) => get().skip(reader),
    decoder: { read: (reader) => get().decoder.read(reader), emit: (code, into) => code.call(get().decoder, into) },
    encoder: {
      write: (writer, value) => get().encoder.write(writer, value),
      emit: (code, from) => code.call(get().encoder, from),
    },
  };
}

/** For a schema that is nullable although no null is stored. */
function neverNull(coder: Coder): Coder {
  const { encoder } = coder;
  const emit: typeof encoder.emit = (code, from) => {
    code.bailIf(from.isNull());
    code.inline(encoder, from);
  };
  return { ...coder, encoder: { ...encoder, emit } };
}

/** Structs beyond this many are called rather than spelled out again, which bounds the generated code. */
const MAX_INLINED = 64;
/** Generating code recurses through them. */
const MAX_TYPES = 400;

class Coders {
  readonly #placer: Placer;
  readonly #known = new Map<object, () => Coder>();
  readonly #pending: (() => Coder)[] = [];
  #inlined = 0;

  constructor(readonly settings: Settings) {
    this.#placer = new Placer(settings);
  }

  /** Builds what was put off, so that a fault anywhere in the schema shows at once. */
  complete(): void {
    for (const build of this.#pending) build();
  }

  /** The key of a union says which member is set, so one `inUnion` stores no flag. */
  of(schema: Schema, inUnion = false): Coder {
    csharpHints(schema);
    const { type, nullable } = unwrap(schema);
    const shared = isRecursive(schema) || (type.kind === 'struct' && ++this.#inlined > MAX_INLINED);
    const coder = shared ? this.#later(schema) : this.#bare(schema);
    if (inUnion) return coder;
    return storesNull(schema) ? nullableCoder(coder) : nullable ? neverNull(coder) : coder;
  }

  record(record: StructNode, columns?: ReadonlySet<string>): Coder {
    const fields = record.fields.map(({ name, type }) => ({
      name,
      ...inside(name, () => this.of(type, record.union)),
    }));
    return record.union
      ? unionCoder(record, fields, this.settings.little, columns)
      : structCoder(record.name, fields, columns);
  }

  #later(schema: Schema): Coder {
    const { type } = unwrap(schema);
    const key = type.kind === 'struct' ? type.fields : type;
    if (!this.#known.has(key)) {
      const build = once(() => {
        const coder = named(schema, () => this.#bare(schema));
        if (coder.least === 0) throw noBytes(schema);
        return coder;
      });
      if (this.#known.set(key, build).size > MAX_TYPES) {
        throw new ByteloomError('limit', `one record may use at most ${MAX_TYPES} struct types`);
      }
      this.#pending.push(build);
    }
    return indirect(this.#known.get(key)!, 1);
  }

  #counted(schema: Schema): Coder {
    const coder = this.of(schema);
    if (coder.least === 0) throw noBytes(schema);
    return coder;
  }

  #bare(schema: Schema): Coder {
    const [{ type }, hints, { little, encoding }] = [unwrap(schema), csharpHints(schema), this.settings];
    if (type.kind === 'struct') return this.record(type);
    if (type.kind === 'map') return mapCoder([this.#counted(type.key), this.of(type.value)], little);
    if ('item' in type) return listCoder(type, this.#counted(type.item), little);
    const leaf = t.hint(type as LeafNode, { csharp: hints });
    if (variesInStream(leaf)) {
      checkLeafHints(type, hints);
      if (type.kind === 'bytes') return bytesCoder(little);
      if (!hints.type && !(hints.array && hints.length)) return stringCoder(ansi(encoding));
      return charsCoder(ansi(encoding), hints.length, type.kind === 'u16');
    }
    const shape = this.#placer.place(leaf);
    return {
      least: shape.size,
      decoder: shapeDecoder(shape, (stop) => `${stop} <= end`),
      encoder: shapeEncoder(shape),
      skip: (reader) => void reader.skip(shape.size),
      emitSkip: (code) => code.line(`p += ${shape.size};`),
    };
  }
}

/** Each field as BinaryWriter writes it, in order. */
export function binaryWriterWire(schema: Schema, settings: Settings, maxDepth: number): Wire {
  const placement = tryPlace(schema, settings);
  if (!(placement instanceof ByteloomError) && placement.shape.size > 0) return fixedWire(placement, maxDepth);

  const { type, nullable } = unwrap(schema);
  const coders = new Coders(settings);
  const root = named(schema, () => coders.of(schema));
  coders.complete();
  if (root.least === 0) throw noBytes(schema);

  /** The row type itself is opened even if it is recursive, as a table's columns are its fields. */
  function rowCoder(columns?: ReadonlySet<string>): Coder {
    if (type.kind !== 'struct') return root;
    const row = coders.record(type, columns);
    return storesNull(schema) ? nullableCoder(row) : nullable ? neverNull(row) : row;
  }

  return {
    byteOrder: settings.little ? 'little' : 'big',
    valueDecoder: () => root.decoder,
    valueEncoder: () => root.encoder,
    rowDecoder: (columns) => rowCoder(columns).decoder,
    rowEncoder: () => rowCoder().encoder,
    sections: () => [undefined],
    splitter: () => splitterOf(root),
  };
}
