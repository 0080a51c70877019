// Whether the outermost fields of protobuf bytes could be those of a record.
import type { Schema } from '@byteloom/core';
import { hintsOf, isNumberKind, unwrap } from '@byteloom/core/plugin';
import { eachField, GROUP, SIZED } from './protobuf-fields.js';

/** For each field number: how often it holds a length or a group, and how often a bare number. */
export type Shape = ReadonlyMap<number, { readonly nested: number; readonly bare: number }>;

export interface NumberedField {
  readonly name: string;
  readonly type: Schema;
  readonly number: number;
}

/** The shape of the whole fields that the bytes start with, and where those end. */
export function shapeOf(bytes: Uint8Array): { shape: Shape; end: number } {
  const shape = new Map<number, { nested: number; bare: number }>();
  const end = eachField(bytes, ({ number, wireType }) => {
    const counts = shape.get(number) ?? shape.set(number, { nested: 0, bare: 0 }).get(number)!;
    counts[wireType === SIZED || wireType === GROUP ? 'nested' : 'bare']++;
  });
  return { shape, end };
}

/** A record's fields with their numbers. None where only the codec can tell where they lie. */
export function numberedFields(schema: Schema): NumberedField[] {
  const { type } = unwrap(schema);
  if (type.kind !== 'struct' || hintsOf(type, 'protobuf').parts || hintsOf(type, 'protobuf').messageSet) return [];
  const sent = type.fields.filter((field) => !hintsOf(field.type, 'protobuf').omit);
  const numbers = sent.map((field) => hintsOf(field.type, 'protobuf').number as number | undefined);
  if (numbers.includes(undefined) && numbers.some(Boolean)) return [];
  return sent.map((field, k) => ({ ...field, number: numbers[k] ?? k + 1 }));
}

/** Whether a type is on the wire as itself, and not inside a message that holds it. */
function isUnwrapped(schema: Schema): boolean {
  const { wrap, wrapper, implicit } = hintsOf(schema, 'protobuf');
  const { type, nullable } = unwrap(schema);
  return !wrap && !wrapper && (!nullable || !!implicit || !('item' in type || type.kind === 'map'));
}

/** The record that a field repeats, if each occurrence of the field is one such record. */
export function repeatedRecord({ type: schema }: NumberedField): Schema | undefined {
  const { type } = unwrap(schema);
  if (type.kind !== 'list' || type.length !== undefined || !isUnwrapped(schema)) return undefined;
  const item = unwrap(type.item);
  const isPlain = isUnwrapped(type.item) && (!item.nullable || hintsOf(type.item, 'protobuf').implicit);
  return item.type.kind === 'struct' && isPlain ? item.type : undefined;
}

function allows(schema: Schema, nested: number, bare: number): boolean {
  const { type } = unwrap(schema);
  const isNumber = ({ kind }: Schema) => isNumberKind(kind) || kind === 'enum' || kind === 'bool';
  if ('item' in type) return bare === 0 || unwrap(type.item).type.kind !== 'struct';
  if (type.kind === 'map') return bare === 0;
  if (nested + bare > 1) return false;
  if (isNumber(type) && isUnwrapped(schema)) return nested === 0;
  return bare === 0 || !['struct', 'string', 'bytes'].includes(type.kind);
}

/**
 * `'no'` if a field has the wrong wire type, or repeats where the record has one value; `'partly'` if some are not
 * declared, as from a newer writer.
 */
export function fit(fields: readonly NumberedField[], shape: Shape): 'no' | 'partly' | 'wholly' {
  let result: 'partly' | 'wholly' = 'wholly';
  for (const [number, { nested, bare }] of shape) {
    const field = fields.find((each) => each.number === number);
    if (!field) result = 'partly';
    else if (!allows(field.type, nested, bare)) return 'no';
  }
  return result;
}
