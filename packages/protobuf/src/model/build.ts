import { t, type MapNode, type Schema, type StructNode } from '@byteloom/core';
import { asLimit, checkRecord, describe, getField, setField, unwrap, within, type Row } from '@byteloom/core/plugin';
import { bclConversion } from './bcl.js';
import { defaultOf, protobufHints, refuse, scalarOf, wrongType, type ProtobufHints } from './hints.js';
import { googleTime } from './time.js';
import {
  GROUP,
  isPackable,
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

const ENTRY: Shape = { role: 'entry', name: undefined, join: (pair) => pair, split: (pair) => pair as unknown[] };
const WRAPPER: Shape = { role: 'wrapper', name: undefined, join: (values) => values[0], split: (value) => [value] };

const recordShape = ({ name, fields }: StructNode): Shape => ({
  role: 'record',
  name,
  join(values) {
    const row: Row = {};
    fields.forEach((field, index) => setField(row, field.name, values[index]));
    return row;
  },
  split(value) {
    const row = checkRecord(value);
    return fields.map((field) => getField(row, field.name));
  },
});

function emptyMessage(shape: Shape, messageSet = false, unknownKey?: symbol): Message {
  const { role, name, join, split } = shape;
  return { kind: 'message', role, name, join, split, fields: [], sorted: [], byNumber: [], messageSet, unknownKey };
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
  message.sorted.sort((a, b) => a.number - b.number);
  return message;
}

/** A field without a number takes the first free one after the field before it. */
function numbersOf(hinted: readonly (number | undefined)[]): number[] {
  const taken = new Set(hinted);
  let last = 0;
  return hinted.map((number) => {
    if (number !== undefined) return (last = number);
    // Protobuf keeps 19000 to 19999 for itself.
    do last = (last % MAX_FIELD_NUMBER) + 1;
    while (taken.has(last) || (last >= 19000 && last < 20000));
    taken.add(last);
    return last;
  });
}

class ModelBuilder {
  readonly #records = new Map<object, Message>();
  readonly #containers = new Map<Schema, Message>();

  constructor(private readonly keepUnknown: boolean) {}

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
    // One key for each type, so that spreading a row into another type does not carry its unknown fields along.
    const key = this.keepUnknown ? Symbol.for(`unknown fields of ${type.name ?? 'a protobuf message'}`) : undefined;
    const message = emptyMessage(recordShape(type), protobufHints(type).messageSet, key);
    this.#records.set(type.fields, message);
    const numbers: (number | undefined)[] = [];
    const drafts = type.fields.map(({ name, type: schema }) => {
      try {
        const hints = protobufHints(schema);
        const field = this.#field(name, schema, hints);
        numbers.push(hints.number);
        if (!message.messageSet || (field.label === 'optional' && field.wireType === SIZED)) return field;
        throw refuse('a message set holds only nullable messages');
      } catch (error) {
        throw within(error, name);
      }
    });
    return fill(message, drafts, numbersOf(numbers));
  }

  #field(name: string, schema: Schema, hints: ProtobufHints): Draft {
    const { type, nullable } = unwrap(schema);
    const { oneof } = hints;
    if (oneof !== undefined && !nullable) throw refuse('a member of a oneof must be nullable');
    const draft = (label: Field['label'], value: Scalar | Message): Draft => {
      const wireType = value.kind === 'scalar' ? value.wireType : hints.group ? GROUP : SIZED;
      return { name, schema, label, value, wireType, oneof };
    };
    if ('item' in type || type.kind === 'map') {
      if (hints.type !== undefined) throw refuse(`the hint type belongs on what a ${type.kind} holds`);
      if (!nullable && type.kind === 'map') return draft('map', this.#entry(type));
      if (!nullable && 'item' in type) {
        const field = draft('repeated', this.#item(type.item));
        return { ...field, list: type, packed: isPackable(field) && hints.packed !== false };
      }
    }
    const value = this.#value(schema, hints);
    const field = draft(nullable ? 'optional' : hints.required ? 'required' : 'implicit', value);
    if (hints.default !== undefined) {
      if (value.kind === 'scalar') return { ...field, default: defaultOf(value, hints.default) };
      throw refuse('only a scalar field can have a default');
    }
    // The zero of a UUID or a decimal is not empty text.
    const zeroIsEmpty = value.kind === 'scalar' && type.kind !== 'uuid' && type.kind !== 'decimal';
    return { ...field, omitsZero: field.label === 'implicit' && zeroIsEmpty };
  }

  #entry({ key, value }: MapNode): Message {
    const side = (name: string, schema: Schema): Draft => {
      const item = this.#item(schema);
      return { name, schema, label: 'implicit', value: item, wireType: item.kind === 'scalar' ? item.wireType : SIZED };
    };
    return fill(emptyMessage(ENTRY), [side('key', key), side('value', value)]);
  }

  /** What a list or a map holds. Only a field can be absent, so a nullable item gets a message of its own. */
  #item(schema: Schema): Scalar | Message {
    const hints = protobufHints(schema);
    if (!unwrap(schema).nullable) return this.#value(schema, hints);
    const { type, wrapper, packed, name } = hints;
    return fill(emptyMessage(WRAPPER), [this.#field('value', schema, { type, wrapper, packed, name })]);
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
      return fill(message, [this.#field('value', type, { packed: hints.packed })]);
    }
    const bcl = hints.type === undefined ? undefined : bclConversion(type, hints.type);
    if (bcl) return this.#converted(bcl);
    if (type.kind === 'timestamp' || type.kind === 'duration') {
      const time = googleTime(type);
      if (hints.type === undefined || hints.type === time.name) return this.#converted(time);
      throw wrongType(type, hints.type);
    }
    const scalar = scalarOf(type, hints);
    if (!hints.wrapper) return scalar;
    const name = WRAPPER_NAMES[scalar.name];
    return fill(emptyMessage({ ...WRAPPER, name }), [this.#field('value', type, { type: hints.type })]);
  }

  #converted(conversion: Conversion): Message {
    const { fields } = t.struct(conversion.parts);
    const drafts = fields.map(({ name, type }) => this.#field(name, type, protobufHints(type)));
    return fill(emptyMessage(conversion), drafts);
  }
}

/** How a schema sits on the wire. One that is not a message becomes field 1 of one. */
export function modelOf(schema: Schema, keepUnknown: boolean): Message {
  try {
    return new ModelBuilder(keepUnknown).root(schema);
  } catch (error) {
    throw asLimit(error);
  }
}

/** A record that passes over the fields outside `columns`. Where it contains itself, it stays whole. */
export function project(message: Message, columns: ReadonlySet<string> | undefined): Message {
  if (!columns || message.role !== 'record') return message;
  const drafts = message.fields.map((field) => ({ ...field, skipped: !columns.has(field.name) }));
  const numbers = drafts.map(({ number }) => number);
  return fill(emptyMessage(message, message.messageSet), drafts, numbers);
}
