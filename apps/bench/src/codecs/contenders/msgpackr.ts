import { isNativeAccelerationEnabled, pack, Packr, unpack } from 'msgpackr';
import type { Operations } from '../contract.js';

function operations(read: (bytes: Uint8Array) => unknown, write: (value: unknown) => Uint8Array): Operations {
  if (typeof process === 'object' && !isNativeAccelerationEnabled) {
    throw new Error("msgpackr's native addon is off, which would be unfair to it. Install msgpackr-extract.");
  }
  return { toRows: read, decode: read, fromRows: write, encode: write };
}

export const standard = () => operations(unpack, pack);

export function records(): Operations {
  const packr = new Packr({ useRecords: true });
  return operations(
    (bytes) => packr.unpack(bytes),
    (value) => packr.pack(value),
  );
}
