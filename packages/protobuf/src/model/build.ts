import type { MapNode, Schema, StructNode } from '@byteloom/core';
import type { LeafNode } from '@byteloom/core/plugin';
import { asLimit, hintsOf, t, unwrap, within } from '@byteloom/core/runtime';
import type { Forms } from './forms.js';
import type { ProtobufHints } from './hints.js';
import { canOmit } from './omission.js';
import { scalarOf } from './scalar.js';
import { ENTRY, recordShape, WRAPPER } from './shapes.js';
import {
  GROUP,
  isPackable,
  isReserved,
  MAX_FIELD_NUMBER,
  SIZED,
  WRAPPER_NAMES,
  type Conversion,
  type Field,
  type Layer,
  type Message,
  type Scalar,
  type Shape,
} from './types.js';

type Draft = Omit<Field, 'index' | 'number'>;

/** The name of the oneof that holds a union's members. */
const UNION = 'value';

function emptyMessage(shape: Shape, messageSet?: Message['messageSet'], unknownKey?: symbol): Message {
  const { role, name, union, omitted, join, split } = shape;
  const fields = { fields: [], sorted: [], byNumber: {} };
  return { kind: 'message', role, name, union, omitted, join, split, ...fields, messageSet, unknownKey };
}

/** Gives a message its fields. Without `numbers`, they count from one. */
function fill(message: Message, drafts: readonly Draft[], numbers?: readonly number[]): Message {
  drafts.forEach((draft, index) => {
    const field = { ...draft, index, number: numbers?.[index] ?? index + 1 };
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
  readonly #records = new Map<object, Map<string, Message>>();
  readonly #containers = new Map<Schema, Message>();

  constructor(
    private readonly forms: Forms,
    private readonly options: ModelOptions,
  ) {}

  #hints(schema: Schema): ProtobufHints {
    return this.forms.checks?.hints(schema) ?? hintsOf(schema, 'protobuf');
  }

  root(schema: Schema): Message {
    const hints = this.#hints(schema);
    this.forms.checks?.root(schema);
    const field = this.#field('value', schema, hints);
    if (field.label === 'implicit' && field.value.kind === 'message') return field.value;
    return fill(emptyMessage(WRAPPER), [field], [hints.number ?? 1]);
  }

  #record(type: StructNode): Message {
    const { forms, options } = this;
    const own = this.#hints(type);
    // A hint copies the node but not its fields, and only these two change the message.
    const variants = this.#records.get(type.fields) ?? new Map<string, Message>();
    const variant = JSON.stringify([!!own.messageSet, own.parts ?? []]);
    if (variants.has(variant)) return variants.get(variant)!;

    const layers = this.#layers(type, own);
    const messageSet = own.messageSet ? forms.messageSetItems : undefined;
    const messages = layers.map(({ shape }, depth) => {
      // One key for each type, so that spreading a row into another type does not carry its unknown fields along.
      const key = `unknown fields of ${type.name ?? 'a protobuf message'}${depth > 0 ? `, part ${depth}` : ''}`;
      return emptyMessage(shape, messageSet, options.keepUnknown && !type.union ? Symbol.for(key) : undefined);
    });
    this.#records.set(type.fields, variants.set(variant, messages[0]!));

    layers.forEach(({ members, next }, depth) => {
      const drafts = members.map(({ name, schema, hints }) =>
        atField(name, (): Draft => {
          const field = this.#field(name, schema, type.union ? { ...hints, oneof: UNION, implicit: false } : hints);
          return { ...field, mayBeMissing: options.partial && canOmit(schema) };
        }),
      );
      const numbers = members.map(({ hints }) => hints.number);
      if (next) {
        const value = messages[depth + 1]!;
        const [name, wireType] = [value.name ?? 'part', delimiter(next.group)];
        drafts.push({ name, schema: type, label: 'required', value, wireType, first: true, isPart: true });
        numbers.push(next.number);
      }
      const message = fill(messages[depth]!, drafts, numbersOf(numbers));
      forms.checks?.record(message);
    });
    return messages[0]!;
  }

  #layers(type: StructNode, own: ProtobufHints): Layer[] {
    const members = type.fields.map(({ name, type }) => ({
      name,
      schema: type,
      hints: atField(name, () => this.#hints(type)),
    }));
    if (own.parts?.length || members.some(({ hints }) => hints.omit || hints.part)) {
      return this.forms.splitRecord(type, members, own);
    }
    const shape = recordShape(
      type.name,
      members.map(({ name }) => name),
    );
    return [{ members, shape: type.union ? this.forms.unionShape(shape, type) : shape }];
  }

  #field(name: string, schema: Schema, hints: ProtobufHints): Draft {
    const { type, nullable: isNullable } = unwrap(schema);
    const { oneof, first, wrap } = hints;
    const ignoresNull = isNullable && hints.implicit;
    const nullable = isNullable && !ignoresNull;
    this.forms.checks?.field(type, nullable, hints);
    const draft = (label: Field['label'], value: Scalar | Message, group = hints.group): Draft => {
      const wireType = value.kind === 'scalar' ? value.wireType : delimiter(group);
      return { name, schema, label, value, wireType, oneof, first, ignoresNull };
    };
    const label = nullable ? 'optional' : hints.required ? 'required' : 'implicit';
    if (wrap) return draft(label, this.#wrapped(type, { ...ofValue(hints), group: hints.group }), wrap === 'group');
    if (!nullable && type.kind === 'map') return draft('map', this.#entry(type, hints));
    if (!nullable && 'item' in type) {
      const { wrap } = this.#hints(type.item);
      const field = draft('repeated', this.#item(type.item), wrap && wrap === 'group');
      return { ...field, list: type, packed: isPackable(field) && hints.packed !== false };
    }
    const value = this.#value(schema, hints);
    const field = draft(label, value);
    if (hints.default !== undefined)
      return { ...field, default: this.forms.defaultOf(type as LeafNode, hints.default) };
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
      const hints = this.#hints(schema);
      if (inline || hints.wrap) return { ...this.#field(name, schema, hints), omitsZero: false };
      const item = this.#item(schema);
      const wireType = item.kind === 'scalar' ? item.wireType : SIZED;
      return { name, schema, label: 'implicit', value: item, wireType, ignoresNull: hints.implicit };
    };
    return fill(emptyMessage(ENTRY), [side('key', key), side('value', value)]);
  }

  /** What a list or a map holds. Only a field can be absent, so a nullable item gets a message of its own. */
  #item(schema: Schema): Scalar | Message {
    const hints = this.#hints(schema);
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
    const { forms } = this;
    const { type: name = '' } = hints;
    const bcl = name.startsWith('bcl.') && forms.bclConversion(type, name);
    if (bcl) return this.#converted(bcl);
    // Only .NET's types start with a capital.
    const conversion = /^[A-Z]/.test(name) ? forms.scalarConversion(type, name) : undefined;
    if ((type.kind === 'timestamp' || type.kind === 'duration') && !conversion) {
      const isCount = type.unit !== 'ms' && /^(s?int|sfixed)64$/.test(name);
      if (!isCount) return this.#converted(forms.googleTime(type, hints.type));
    }
    const [sent, sentHints] = conversion ? [conversion.sent, { type: conversion.name }] : [type, hints];
    forms.checks?.scalar(sent, sentHints.type);
    const scalar = { ...scalarOf(sent, sentHints), conversion };
    return hints.wrapper ? this.#wrapped(type, { type: hints.type }, WRAPPER_NAMES[scalar.name]) : scalar;
  }

  #converted(conversion: Conversion): Message {
    const { fields } = t.struct(conversion.parts);
    const drafts = fields.map(({ name, type }) => this.#field(name, type, this.#hints(type)));
    return fill(emptyMessage(conversion), drafts);
  }
}

/** How a schema sits on the wire. One that is not a message becomes field 1 of one. */
export function modelOf(schema: Schema, forms: Forms, options: ModelOptions = {}): Message {
  try {
    return new ModelBuilder(forms, options).root(schema);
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
