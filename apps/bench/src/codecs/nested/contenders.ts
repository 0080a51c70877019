import type { Table } from '@byteloom/core';
import type { Row } from '../data.js';

export interface MessageCodec {
  decode(bytes: Uint8Array): Row;
  encode(value: Row): Uint8Array;
  /** The feed's entities. Only Byteloom makes a table. */
  toTable?(bytes: Uint8Array): Table;
}

/** Loads a library, and gives what compiles the message `Root` with it. */
type Load = () => Promise<(proto: string, typedArrays?: boolean) => MessageCodec>;

export const LIBRARIES: Record<'byteloom' | 'protobufjs' | 'pbf', Load> = {
  async byteloom() {
    const { parseProto, protobuf } = await import('@byteloom/protobuf');
    return (proto, typedArrays) => {
      const { Root, Entity } = parseProto(proto, { typedArrays });
      const [codec, entities] = [protobuf.codec(Root!), Entity && protobuf.codec(Entity, { fieldNumber: 2 })];
      return {
        decode: (bytes) => codec.decode(bytes) as Row,
        // protobufjs returns a part of a pool, so Byteloom may too.
        encode: (value) => codec.encode(value, { pooled: true }),
        toTable: entities && ((bytes) => entities.decodeTable(bytes)),
      };
    };
  },

  async protobufjs() {
    const { default: protobuf } = await import('protobufjs');
    return (proto) => {
      const Root = protobuf.parse(proto, { keepCase: true }).root.lookupType('Root');
      return {
        decode: (bytes) => Root.decode(bytes) as unknown as Row,
        encode: (value) => Root.encode(value).finish(),
      };
    };
  },

  async pbf() {
    const [{ compileProto }, { PbfReader, PbfWriter }] = [await import('../contenders/pbf.js'), await import('pbf')];
    return (proto) => {
      const [{ readRoot, writeRoot }, writer] = [compileProto(proto), new PbfWriter()];
      return {
        decode: (bytes) => readRoot(new PbfReader(bytes)),
        encode: (value) => {
          writer.pos = 0;
          writeRoot(value, writer);
          return writer.buf.slice(0, writer.pos);
        },
      };
    };
  },
};
