// @module-tag needs-eval
import protobufjs from 'protobufjs';
import { expect, it } from 'vitest';
import { parseProto, protobuf } from '../src/index.js';
import { codecsOf } from './support.js';
import { places, tileProto } from './tiles.js';

const types = parseProto(tileProto);
const [fast, plain] = codecsOf(types['vector_tile.Tile']!);
const layers = protobuf.codec(types['vector_tile.Tile.Layer']!, { fieldNumber: 3 });
const Tile = protobufjs.parse(tileProto, { keepCase: true }).root.lookupType('vector_tile.Tile');

/** Whether our value equals theirs, which leaves absent fields out and has its own 64-bit type. */
function same(ours, theirs): boolean {
  if (typeof ours === 'bigint') return String(ours) === String(theirs);
  if (typeof ours !== 'object') return Object.is(ours, theirs);
  if (Array.isArray(ours)) return ours.length === theirs.length && ours.every((item, k) => same(item, theirs[k]));
  return Object.keys(ours).every((key) =>
    ours[key] === null ? !Object.hasOwn(theirs, key) : same(ours[key], theirs[key]),
  );
}

it.each(places)('reads the tiles of $place as protobufjs does', ({ read }) => {
  read().forEach((tile, index) => {
    const theirs = Tile.decode(tile);
    const ours = fast.decode(tile);
    expect(same(ours, theirs)).toBe(true);
    if (index > 0) return;
    expect(same(plain.decode(tile), theirs)).toBe(true);
    expect(same({ layers: layers.decodeTable(tile).toRows() }, theirs)).toBe(true);
    expect(same(ours, Tile.decode(fast.encode(ours)))).toBe(true);
  });
});
