import { t, type MapNode, type Schema, type StructNode } from '@byteloom/core';
import { asLimit, describe, unwrap, within, type LeafNode } from '@byteloom/core/plugin';
import { bclConversion } from './bcl.js';
import { scalarConversion } from './dotnet-scalars.js';
import { defaultOf, protobufHints, refuse, scalarOf, wrongType, type ProtobufHints } from './hints.js';
import { canOmit } from './omission.js';
import { completed, ENTRY, recordShape, unionShape, WRAPPER } from './shapes.js';
import { googleTime } from './time.js';
import {
  GROUP,
  isPackable,
  isReserved,
  MAX_FIELD_NUMBER,
  SIZED,
  WRAPPER_NAMES,
  type Conversion,
  type Field,
  type Message,
  type Scalar,
  type Shape,
} from './types.js';

type Draft = Omit<Field, 'index' | 'number'>;

/** The name of the oneof that holds a union's members. */
const UNION = 'value';

function emptyMessage(shape: Shape, messageSet = false, unknownKey?: symbol): Message {
  const { role, name, union, omitted, join, split } = shape;
  const fields = { fields: [], sorted: [], byNumber: [] };
  return { kind: 'message', role, name, union, omitted, join, split, ...fields, messageSet, unknownKey };
}

/** Gives a message its fields. Without `numbers`, they count from one. */
function fill(message: Message, drafts: readonly Draft[], numbers?: readonly number[]): Message {
  drafts.forEach((draft, index) => {
    const field = { ...draft, index, number: numbers?.[index] ?? index + 1 };
    const other = message.byNumber[field.number];
    if (other)
      throw refuse(`fields ${describe(other.name)} and ${describe(field.name)} both have number ${other.number}`);
    message.fields.push(field);
    message.sorted.push((message.byNumber[field.number] = field));
  });
  message.sorted.sort((a, b) => Number(!a.first) - Number(!b.first) || a.number - b.number);
  return message;
}

/** A field without a number takes the first free one after the field before it. */
function numbersOf(hinted: readonly (number | undefined)[]): number[] {
  const taken = new Set(hinted);
  let last = 0;
  return hinted.map((number) => {
    if (number !== undefined) return (last = number);
    do last = (last % MAX_FIELD_NUMBER) + 1;
    while (taken.has(last) || isReserved(last));
    taken.add(last);
    return last;
  });
}

const delimiter = (isGroup: boolean | undefined) => (isGroup ? GROUP : SIZED);

/** The hints that say how a value is written, without those of the field that holds it. */
const ofValue = ({ type, wrapper, packed, name, inline }: ProtobufHints) => ({ type, wrapper, packed, name, inline });

/** Runs a step for one field of a record, and adds the field's name to an error. */
function atField<T>(name: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw within(error, name);
  }
}

export interface ModelOptions {
  readonly keepUnknown?: boolean;
  readonly partial?: boolean;
}

class ModelBuilder {
  readonly #records = new Map<object, Message>();
  readonly #containers = new Map<Schema, Message>();

  constructor(private readonly options: ModelOptions) {}

  root(schema: Schema): Message {
    const [{ type, nullable }, hints] = [unwrap(schema), protobufHints(schema)];
    if (nullable && type.kind === 'struct') {
      throw refuse('a whole protobuf message cannot be null', 'Take t.nullable off, or make it a field of a record.');
    }
    const field = this.#field('value', schema, hints);
    if (field.label === 'implicit' && field.value.kind === 'message') return field.value;
    return fill(emptyMessage(WRAPPER), [field], [hints.number ?? 1]);
  }

  #record(type: StructNode): Message {
    // A hint copies the node but not its fields.
    const known = this.#records.get(type.fields);
    if (known) return known;
    const { messageSet, parts = [] } = protobufHints(type);
    const all = type.fields.map(({ name, type }) => ({
      name,
      schema: type,
      hints: atField(name, () => protobufHints(type)),
    }));
    const omitted = all.flatMap(({ name, hints }) => (hints.omit ? name : []));
    const isPlain = omitted.length === 0 && parts.length === 0;
    if ((type.union || messageSet) && !isPlain) throw refuse('a union or a message set has no parts or omitted fields');
    const layers = [{ name: type.name }, ...parts].map(({ name }, depth) => {
      const members = all.filter(({ hints }) => !hints.omit && (hints.part ?? 0) === depth);
      const names = [...members.map((member) => member.name), ...(depth < parts.length ? [undefined] : [])];
      let shape = recordShape(name === undefined ? name : String(name), names);
      if (type.union) shape = unionShape(shape, type);
      else if (depth === 0 && !isPlain) shape = completed(shape, type, omitted);
      // One key for each type, so that spreading a row into another type does not carry its unknown fields along.
      const key = `unknown fields of ${type.name ?? 'a protobuf message'}${depth > 0 ? `, part ${depth}` : ''}`;
      const keeps = this.options.keepUnknown && !type.union;
      return { members, message: emptyMessage(shape, messageSet, keeps ? Symbol.for(key) : undefined) };
    });
    const stray = all.find(({ hints }) => !layers[hints.part ?? 0]);
    if (stray) throw within(refuse(`its record has no part ${stray.hints.part}`), stray.name);
    this.#records.set(type.fields, layers[0]!.message);

    layers.forEach(({ members, message }, depth) => {
      const drafts = members.map(({ name, schema, hints }) =>
        atField(name, (): Draft => {
          const field = this.#field(name, schema, type.union ? { ...hints, oneof: UNION, implicit: false } : hints);
          if (messageSet && (field.label !== 'optional' || field.wireType !== SIZED)) {
            throw refuse('a message set holds only nullable messages');
          }
          return { ...field, mayBeMissing: this.options.partial && canOmit(schema) };
        }),
      );
      const numbers = members.map(({ hints }) => hints.number);
      const [part, value] = [parts[depth], layers[depth + 1]?.message];
      if (part && value) {
        const [name, wireType] = [value.name ?? 'part', delimiter(part.group)];
        drafts.push({ name, schema: type, label: 'required', value, wireType, first: true, isPart: true });
        numbers.push(part.number);
      }
      fill(message, drafts, numbersOf(numbers));
    });
    return layers[0]!.message;
  }

  #field(name: string, schema: Schema, hints: ProtobufHints): Draft {
    const { type, nullable: isNullable } = unwrap(schema);
    const { oneof, first, wrap } = hints;
    const ignoresNull = isNullable && hints.implicit;
    const nullable = isNullable && !ignoresNull;
    if (oneof !== undefined && !nullable) throw refuse('a member of a oneof must be nullable');
    const draft = (label: Field['label'], value: Scalar | Message, group = hints.group): Draft => {
      const wireType = value.kind === 'scalar' ? value.wireType : delimiter(group);
      return { name, schema, label, value, wireType, oneof, first, ignoresNull };
    };
    const label = nullable ? 'optional' : hints.required ? 'required' : 'implicit';
    if (wrap) return draft(label, this.#wrapped(type, { ...ofValue(hints), group: hints.group }), wrap === 'group');
    if ('item' in type || type.kind === 'map') {
      if (hints.type !== undefined) throw refuse(`the hint type belongs on what a ${type.kind} holds`);
      if (!nullable && type.kind === 'map') return draft('map', this.#entry(type, hints));
      if (!nullable && 'item' in type) {
        const { wrap } = protobufHints(type.item);
        const field = draft('repeated', this.#item(type.item), wrap && wrap === 'group');
        return { ...field, list: type, packed: isPackable(field) && hints.packed !== false };
      }
    }
    const value = this.#value(schema, hints);
    const field = draft(label, value);
    if (hints.default !== undefined) {
      if (value.kind === 'scalar' || value.role === 'time' || value.role === 'bcl') {
        return { ...field, default: defaultOf(type as LeafNode, hints.default) };
      }
      throw refuse('only a scalar field can have a default');
    }
    // The zero of a UUID or a decimal is not empty text.
    const zeroIsEmpty = value.kind === 'scalar' && !value.conversion && type.kind !== 'uuid' && type.kind !== 'decimal';
    return { ...field, omitsZero: label === 'implicit' && zeroIsEmpty && !hints.writeZero };
  }

  /** A message with the value as field 1. */
  #wrapped(schema: Schema, hints: ProtobufHints, name?: string): Message {
    return fill(emptyMessage({ ...WRAPPER, name }), [this.#field('value', schema, hints)]);
  }

  #entry({ key, value }: MapNode, { inline }: ProtobufHints): Message {
    const side = (name: string, schema: Schema): Draft => {
      const hints = protobufHints(schema);
      if (inline || hints.wrap) return { ...this.#field(name, schema, hints), omitsZero: false };
      const item = this.#item(schema);
      const wireType = item.kind === 'scalar' ? item.wireType : SIZED;
      return { name, schema, label: 'implicit', value: item, wireType, ignoresNull: hints.implicit };
    };
    return fill(emptyMessage(ENTRY), [side('key', key), side('value', value)]);
  }

  /** What a list or a map holds. Only a field can be absent, so a nullable item gets a message of its own. */
  #item(schema: Schema): Scalar | Message {
    const hints = protobufHints(schema);
    if (hints.wrap) return this.#wrapped(schema, { ...ofValue(hints), group: hints.group });
    const isWrapped = unwrap(schema).nullable && !hints.implicit;
    return isWrapped ? this.#wrapped(schema, ofValue(hints)) : this.#value(schema, hints);
  }

  /** A value that is present. */
  #value(schema: Schema, hints: ProtobufHints): Scalar | Message {
    const { type } = unwrap(schema);
    if (type.kind === 'struct') return this.#record(type);
    if ('item' in type || type.kind === 'map') {
      const known = this.#containers.get(schema);
      if (known) return known;
      const message = emptyMessage(WRAPPER);
      this.#containers.set(schema, message);
      return fill(message, [this.#field('value', type, { packed: hints.packed, inline: hints.inline })]);
    }
    const bcl = hints.type === undefined ? undefined : bclConversion(type, hints.type);
    if (bcl) return this.#converted(bcl);
    if ((type.kind === 'timestamp' || type.kind === 'duration') && !scalarConversion(type, hints.type)) {
      const time = googleTime(type);
      if (hints.type === undefined || hints.type === time.name) return this.#converted(time);
      const isCount = type.unit !== 'ms' && /^(s?int|sfixed)64$/.test(hints.type);
      if (!isCount) throw wrongType(type, hints.type);
    }
    const scalar = scalarOf(type, hints);
    return hints.wrapper ? this.#wrapped(type, { type: hints.type }, WRAPPER_NAMES[scalar.name]) : scalar;
  }

  #converted(conversion: Conversion): Message {
    const { fields } = t.struct(conversion.parts);
    const drafts = fields.map(({ name, type }) => this.#field(name, type, protobufHints(type)));
    return fill(emptyMessage(conversion), drafts);
  }
}

/** How a schema sits on the wire. One that is not a message becomes field 1 of one. */
export function modelOf(schema: Schema, options: ModelOptions = {}): Message {
  try {
    return new ModelBuilder(options).root(schema);
  } catch (error) {
    throw asLimit(error);
  }
}

/** A record that passes over the fields outside `columns`. Where it contains itself, it stays whole. */
export function project(message: Message, columns: ReadonlySet<string> | undefined): Message {
  if (!columns || message.role !== 'record') return message;
  const drafts = message.fields.map((field) =>
    field.isPart
      ? { ...field, value: project(field.value as Message, columns) }
      : { ...field, skipped: !columns.has(field.name) },
  );
  const numbers = drafts.map(({ number }) => number);
  return fill(emptyMessage(message, message.messageSet), drafts, numbers);
}
