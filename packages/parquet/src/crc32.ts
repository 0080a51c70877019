import { once } from '@byteloom/core/plugin';

const POLYNOMIAL = 0xedb88320;

const table = /* @__PURE__ */ once(() =>
  new Int32Array(256).map((_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    return crc;
  }),
);

/** The checksum of gzip and of Parquet's pages, as a signed integer. Neither library exports one. */
export function crc32(bytes: Uint8Array): number {
  const steps = table();
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = steps[(crc ^ bytes[i]!) & 255]! ^ (crc >>> 8);
  return ~crc;
}
