import type { Schema, StructNode } from '@byteloom/core';
import type { DataSet, Source } from './data.js';

// prettier-ignore
const PROTO_TYPES: Record<string, string> = {
  i16: 'sint32', u8: 'uint32', u16: 'uint32', u32: 'uint32', f64: 'double', string: 'string',
};

/** The .proto that every contender loads: `Row`, and `Rows` to hold many. */
export function protoOf(data: DataSet, source: Source): string {
  if (data.protobuf) return data.protobuf.text(source);
  const messages = ['message Rows { repeated Row rows = 1; }'];
  const typeOf = (type: Schema, name: string): string => {
    if (type.kind === 'nullable') return `optional ${typeOf(type.inner, name)}`;
    if (type.kind === 'list') return `repeated ${typeOf(type.item, name)}`;
    if (type.kind !== 'struct') return PROTO_TYPES[type.kind]!;
    const fields = type.fields.map((field, at) => `${typeOf(field.type, name + at)} ${field.name} = ${at + 1};`);
    messages.push(`message ${name} { ${fields.join(' ')} }`);
    return name;
  };
  typeOf(data.schema, 'Row');
  return ['syntax = "proto3";', ...messages].join('\n');
}

// prettier-ignore
export const STRUCT_TYPES = {
  i8: ['sbyte', 'Int8', 1], u8: ['byte', 'Uint8', 1], i16: ['short', 'Int16', 2], u16: ['ushort', 'Uint16', 2],
  i32: ['int', 'Int32', 4], u32: ['uint', 'Uint32', 4], f32: ['float', 'Float32', 4], f64: ['double', 'Float64', 8],
  string: ['string', 'Text', 1],
} as const;

/** The sequential layout of a flat record, worked out here so that the adapter is checked against it. */
export function structOf({ schema, struct }: DataSet) {
  const roundUp = (value: number, unit: number) => Math.ceil(value / unit) * unit;
  let [end, widest] = [0, 1];
  const fields = (schema as StructNode).fields.map(({ name, type }) => {
    const [keyword, access, width] = STRUCT_TYPES[type.kind as keyof typeof STRUCT_TYPES];
    const [size, align] = [struct!.text?.[name] ?? width, Math.min(width, struct!.pack)];
    const offset = roundUp(end, align);
    [end, widest] = [offset + size, Math.max(widest, align)];
    return { name, keyword, access, offset, size };
  });
  return { fields, size: roundUp(end, widest) };
}

/** The same record as C# source, named `Row`. */
export function csharpOf(data: DataSet): string {
  const fields = structOf(data).fields.map(({ name, keyword, size }) => {
    const attribute = keyword === 'string' ? `[MarshalAs(UnmanagedType.ByValTStr, SizeConst = ${size})] ` : '';
    return `${attribute}public ${keyword} ${name};`;
  });
  return `[StructLayout(LayoutKind.Sequential, Pack = ${data.struct!.pack})] public struct Row { ${fields.join(' ')} }`;
}
