import type { Schema } from '@byteloom/core';
import { ByteloomError, typeName, unwrap } from '@byteloom/core/runtime';
import { inside, Placer } from './place.js';
import type { Settings } from './settings.js';
import type { Shape } from './shape.js';

/** A schema with its layout decided. */
export interface Placement {
  readonly schema: Schema;
  readonly settings: Settings;
  readonly shape: Shape;
}

export const titleOf = (schema: Schema): string => typeName(unwrap(schema).type);

/** Runs something whose errors should start with the type's name, if it has one. */
export function named<T>(schema: Schema, run: () => T): T {
  const { type } = unwrap(schema);
  return type.kind === 'struct' && type.name ? inside(type.name, run) : run();
}

/** Places a schema in the layout of the settings. */
export const place = (schema: Schema, settings: Settings): Placement =>
  named(schema, () => ({ schema, settings, shape: new Placer(settings).place(schema) }));

export function tryPlace(schema: Schema, settings: Settings): Placement | ByteloomError {
  try {
    return place(schema, settings);
  } catch (error) {
    if (error instanceof ByteloomError) return error;
    throw error;
  }
}

/** The first leaf that is stored differently. Offsets and sizes can differ only through one. */
function difference(a: Shape, b: Shape, alike = new Set<Shape>()): { path: string[]; type: string } | undefined {
  if (a.kind === 'leaf') {
    const type = a.name
      .replace(/^bool\d/, 'bool')
      .replace(/^OLE date/, 'DateTime')
      .replace(/.* chars?$/, 'char');
    return a.name === (b as typeof a).name ? undefined : { path: [], type };
  }
  if (a.kind === 'array') return difference(a.item, (b as typeof a).item, alike);
  if (alike.has(a)) return undefined;
  for (const [k, { name, shape }] of a.members.entries()) {
    const found = difference(shape, (b as typeof a).members[k]!.shape, alike);
    if (found) return { ...found, path: [name, ...found.path] };
  }
  return void alike.add(a);
}

/** Places a schema in the layout of `settings` if that was `asked` for, or else in the only one that can be meant. */
export function placementOf(schema: Schema, settings: Settings, asked: boolean): Placement {
  if (asked) return place(schema, settings);
  const [marshal, memory] = [tryPlace(schema, settings), tryPlace(schema, { ...settings, layout: 'memory' })];
  if (marshal instanceof ByteloomError) {
    // A missing autoCharSet leaves `marshal` possible, so it must not pass for the reason to pick `memory`.
    const undecided = !(tryPlace(schema, { ...settings, autoCharSet: 'unicode' }) instanceof ByteloomError);
    if (memory instanceof ByteloomError || (undecided && !settings.autoCharSet)) throw marshal;
    return memory;
  }
  const found = memory instanceof ByteloomError ? undefined : difference(marshal.shape, memory.shape);
  if (!found) return marshal;

  const [a, b] = [marshal.shape.size, (memory as Placement).shape.size];
  const sizes = a === b ? `${a} bytes either way but stored differently` : `${a} bytes marshalled and ${b} in memory`;
  const cause = found.path.length > 0 ? `, because of ${found.type} field ${found.path.join('.')}` : '';
  throw new ByteloomError('schema', `${titleOf(schema)} is ${sizes}${cause}`, {
    advice: "Pass layout: 'marshal' (Marshal.StructureToPtr) or 'memory' (MemoryMarshal.AsBytes).",
  });
}

/** The item of an array with no length. At the top, such an array takes all the bytes, as Buffer.BlockCopy gives them. */
export function openItem(schema: Schema): Schema | undefined {
  const { type, nullable } = unwrap(schema);
  return 'item' in type && type.length === undefined && !nullable ? type.item : undefined;
}
