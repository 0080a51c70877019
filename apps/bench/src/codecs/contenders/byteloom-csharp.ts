import { t } from '@byteloom/core';
import { csharp, parseCSharp, view } from '@byteloom/csharp';
import { DATA, type Telemetry } from '../data.js';
import { csharpOf } from '../declarations.js';
import { operationsOf, type Adapter } from './byteloom.js';
import type { InPlace } from './hand-telemetry.js';

export const adapter: Adapter =
  ({ shared, generate }) =>
  (data) => {
    if (!data.struct) return operationsOf(csharp.codec(data.schema, { layout: 'binary-writer', generate }), shared);
    const [row, options] = [parseCSharp(csharpOf(data)).Row!, { layout: 'marshal', generate } as const];
    const many = csharp.codec(t.list(row), options);
    return { ...operationsOf(csharp.codec(row, options), shared), toRows: (bytes) => many.decode(bytes) };
  };

export function inPlace(): InPlace {
  const Packets = t.list(parseCSharp(csharpOf(DATA.telemetry)).Row as typeof Telemetry);
  return {
    read(bytes) {
      const packets = view(Packets, bytes);
      let sum = 0;
      for (let i = 0; i < packets.length; i++) {
        const packet = packets.at(i);
        sum += packet.sequence + packet.latitude + packet.altitude + packet.rpm2 + packet.temp1 + packet.charge;
      }
      return sum;
    },
    write(bytes) {
      const packets = view(Packets, bytes);
      for (let i = 0; i < packets.length; i++) {
        const packet = packets.at(i);
        packet.sequence = i;
        packet.time = i / 8;
        packet.voltage = packet.current;
        packet.checksum = i & 0xffff;
      }
      return bytes;
    },
  };
}
