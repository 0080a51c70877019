import { ByteloomError, checkList, checkMap, describe, within, type WireWriter } from '@byteloom/core/runtime';
import { END_GROUP, extentOf, isNamed, SIZED, type Extent, type Field, type Message } from '../model/types.js';
import { canOmit } from '../model/omission.js';
import type { UnknownFields } from '../unknown.js';
import { closeSized, openSized } from './lengths.js';
import { writeVarint } from './wire.js';
import { checkScalar, isZero, writeScalar } from './write-scalar.js';

export const writeTag = (writer: WireWriter, number: number, wireType: number): void =>
  writeVarint(writer, number * 8 + wireType);

function missing(): ByteloomError {
  const advice = 'Make the codec with partial: true to leave out such fields, or declare this one as nullable.';
  return new ByteloomError('mismatch', 'expected a value, found undefined', { advice });
}

export function writeMessage(writer: WireWriter, message: Message, extent: Extent, value: unknown): void {
  const values = message.split(value);
  const start = extent === 'sized' ? openSized(writer) : 0;
  writer.enter();
  checkOneofs(message, values);
  for (const field of message.sorted) {
    try {
      if ((field.label === 'optional' || field.ignoresNull) && values[field.index] == null) continue;
      if (field.mayBeMissing && values[field.index] === undefined) continue;
      if (values[field.index] === undefined && isNamed(message, field) && canOmit(field.schema)) throw missing();
      if (message.messageSet) message.messageSet.write(writer, field, values[field.index]);
      else writeField(writer, field, values[field.index]);
    } catch (error) {
      throw isNamed(message, field) ? within(error, field.name) : error;
    }
  }
  const unknown = message.unknownKey && (value as Record<symbol, UnknownFields | undefined>)[message.unknownKey];
  if (unknown) {
    writer.reserve(unknown.size);
    writer.position = unknown.write(message, writer.data, writer.position);
  }
  writer.leave();
  if (extent === 'sized') closeSized(writer, start);
  else if (extent !== 'whole') writeTag(writer, extent, END_GROUP);
}

function checkOneofs({ fields }: Message, values: readonly unknown[]): void {
  let chosen: Map<string, string> | undefined;
  for (const { name, index, oneof } of fields) {
    if (oneof === undefined || values[index] == null) continue;
    const other = (chosen ??= new Map()).get(oneof);
    if (other !== undefined) {
      const problem = `oneof ${describe(oneof)} holds one value, found both ${describe(other)} and ${describe(name)}`;
      throw new ByteloomError('mismatch', problem, { advice: 'Set all but one to null.' });
    }
    chosen.set(oneof, name);
  }
}

function writeField(writer: WireWriter, field: Field, value: unknown): void {
  if (!field.list && field.label !== 'map') return writeValue(writer, field, value);
  const items = field.list ? checkList(field.list, value) : [...checkMap(value)];
  if (items.length === 0) return;
  if (field.packed) writeTag(writer, field.number, SIZED);
  const start = field.packed ? openSized(writer) : 0;
  for (let i = 0; i < items.length; i++) {
    try {
      writeValue(writer, field, items[i]);
    } catch (error) {
      throw within(error, i);
    }
  }
  if (field.packed) closeSized(writer, start);
}

/** Writes one value with its tag, unless the field is packed. */
export function writeValue(writer: WireWriter, field: Field, value: unknown): void {
  const { value: model } = field;
  const checked = model.kind === 'scalar' ? checkScalar(model, value) : value;
  if (field.omitsZero && isZero(checked)) return;
  if (!field.packed) writeTag(writer, field.number, field.wireType);
  if (model.kind === 'scalar') writeScalar(writer, model, checked);
  else writeMessage(writer, model, extentOf(field), value);
}
