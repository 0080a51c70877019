import { ByteWriter } from '@byteloom/core';
import type { Random } from './mutate.js';

/** An LZ4 block of literals only. Mutation turns some of them into matches. */
function block(bytes: Uint8Array): Uint8Array {
  const writer = new ByteWriter().u8(Math.min(bytes.length, 15) << 4);
  for (let rest = bytes.length - 15; rest >= 0; rest -= 255) writer.u8(Math.min(rest, 255));
  return writer.bytes(bytes).toBytes();
}

/** Wraps a message in one of MessagePack-CSharp's two compressed forms, which Byteloom reads and never writes. */
export function compress(message: Uint8Array, random: Random): Uint8Array {
  const writer = new ByteWriter({ byteOrder: 'big' });
  if (random(2)) {
    const body = block(message);
    return writer
      .u8(0xc9)
      .u32(5 + body.length)
      .u8(99)
      .u8(0xd2)
      .i32(message.length)
      .bytes(body)
      .toBytes();
  }
  const parts = [message.subarray(0, message.length >> 1), message.subarray(message.length >> 1)];
  writer.u8(0x93).u8(0xc7).u8(10).u8(98);
  for (const part of parts) writer.u8(0xce).u32(part.length);
  for (const body of parts.map(block)) writer.u8(0xc6).u32(body.length).bytes(body);
  return writer.toBytes();
}
