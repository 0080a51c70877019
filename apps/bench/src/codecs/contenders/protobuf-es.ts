import { create, createFileRegistry, fromBinary, toBinary, type Message } from '@bufbuild/protobuf';
import { FileDescriptorSetSchema, type DescriptorProto } from '@bufbuild/protobuf/wkt';
import protobufjs from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor.js';
import type { Factory, Operations } from '../contract.js';
import type { Row } from '../data.js';
import { protoOf } from '../declarations.js';

/** Its code generator emits only descriptors, so loading them at run time gives the same code. */
export const protobufEs: Factory<Operations> = (data, source) => {
  const { root } = protobufjs.parse(protoOf(data, source), { keepCase: true });
  const files = root.resolveAll() as unknown as { toDescriptor(syntax: string): object };
  const set = descriptor.FileDescriptorSet.encode(files.toDescriptor(data.protobuf ? 'proto2' : 'proto3')).finish();
  const parsed = fromBinary(FileDescriptorSetSchema, set);
  // protobufjs writes the names of types relative to their scope, and this library needs them in full.
  const qualify = ({ field, nestedType }: DescriptorProto): void => {
    for (const each of field) if (each.typeName) each.typeName = root.lookup(each.typeName)!.fullName;
    nestedType.forEach(qualify);
  };
  parsed.file.flatMap(({ messageType }) => messageType).forEach(qualify);
  const registry = createFileRegistry(parsed);
  const [one, many] = [registry.getMessage('Row')!, registry.getMessage('Rows')!];
  return {
    adopt: (row) => create(one, row),
    toRows: (bytes) => (fromBinary(many, bytes) as Row).rows,
    fromRows: (rows) => toBinary(many, { $typeName: 'Rows', rows } as Message),
    decode: (bytes) => fromBinary(one, bytes),
    encode: (row) => toBinary(one, row as Message),
  };
};
