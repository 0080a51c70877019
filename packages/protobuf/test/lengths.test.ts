import fc from 'fast-check';
import protobufjs from 'protobufjs';
import { expect, it } from 'vitest';
import { parseProto } from '../src/index.js';
import { codecsOf } from './support.js';

const SOURCE = `syntax = "proto3";
  message Node { bytes data = 1; repeated Node children = 2; optional int32 last = 3; }
  message Nodes { repeated Node rows = 1; }`;
const theirs = protobufjs.parse(SOURCE).root;
const codecs = codecsOf(parseProto(SOURCE).Node!);

const sizes = fc.oneof(...[1, 124, 2040, 16376].map((min) => fc.integer({ min, max: min + 10 })));
const nodes = (depth: number): fc.Arbitrary<object> =>
  fc.record({
    data: sizes.map((size) => new Uint8Array(size).fill(size)),
    children: depth === 0 ? fc.constant([]) : fc.array(nodes(depth - 1), { maxLength: 2 }),
    // A bigint is valid here but unusual, so its message is written again after its children.
    last: fc.constantFrom<unknown>(1, 1n),
  });
const withNumbers = (node) => ({ ...node, last: 1, children: node.children.map(withNumbers) });

it('writes the lengths of nested messages of every size as protobufjs does', { tags: ['needs-eval'] }, () => {
  const property = fc.property(nodes(4), (node) => {
    const plain = withNumbers(node);
    const one = theirs.lookupType('Node').encode(plain).finish();
    const two = theirs
      .lookupType('Nodes')
      .encode({ rows: [plain, plain] })
      .finish();
    for (const codec of codecs) {
      expect(Buffer.compare(codec.encode(node), one)).toBe(0);
      expect(Buffer.compare(codec.encodeTable([node, node]), two)).toBe(0);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it('round-trips a large value at the deepest level', () => {
  let node = { data: new Uint8Array(3_000_000).fill(7), children: [], last: null };
  for (let depth = 1; depth < 512; depth++) node = { data: new Uint8Array(), children: [node], last: null };
  for (const codec of codecs) {
    const encoded = codec.encode(node);
    // Each level adds a tag and a length of four bytes.
    expect(encoded.length).toBe(3_000_000 + 512 * 5);
    expect(Buffer.compare(codec.encode(codec.decode(encoded)), encoded)).toBe(0);
  }
});
