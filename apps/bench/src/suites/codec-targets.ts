import { faster, within } from '../plan.js';
import type { Target } from '../results/format.js';

const protobufPeers = (job: string) => ['protobufjs', 'pbf', 'protobuf-es'].map((peer) => `${job}/${peer}`);
const [UNPACK, PACK] = ['to-rows/msgpackr', 'from-rows/msgpackr'];

/** By comparison. A case is named as `job/contender`, on the comparison's own format and data. */
export const CODEC_TARGETS: Record<string, Target[]> = {
  'msgpack/flights-200k/to-table': [faster(15, UNPACK)],
  'msgpack/flights-200k/to-rows': [faster(3, UNPACK)],
  'msgpack/flights-200k/from-table': [faster(8, PACK)],
  'msgpack/flights-20k/to-table': [faster(6, UNPACK)],
  'msgpack/flights-20k/to-rows': [faster(2, UNPACK)],
  'msgpack/flights-20k/from-rows': [faster(2, PACK)],
  'msgpack/flights-20k/decode': [faster(1.5, 'decode/msgpackr')],
  'msgpack/flights-20k/encode': [faster(1, 'encode/msgpackr')],
  'msgpack/movies/to-table': [faster(3, UNPACK)],
  'msgpack/movies/to-rows': [faster(2, UNPACK)],
  'msgpack/movies/from-rows': [faster(1.5, PACK)],
  'msgpack/earthquakes/to-rows': [faster(1.5, UNPACK)],
  'msgpack/earthquakes/from-rows': [faster(1.5, PACK)],

  'protobuf/flights-200k/to-table': [faster(10, 'to-rows/protobufjs')],
  'protobuf/flights-200k/to-rows': [faster(1, ...protobufPeers('to-rows'))],
  'protobuf/flights-200k/from-table': [faster(2, ...protobufPeers('from-rows'))],
  'protobuf/flights-200k/from-rows': [faster(1, ...protobufPeers('from-rows'))],
  'protobuf/flights-20k/to-table': [faster(2.5, ...protobufPeers('to-rows'))],
  'protobuf/flights-20k/to-rows': [faster(1, ...protobufPeers('to-rows'))],
  'protobuf/flights-20k/from-table': [faster(2, ...protobufPeers('from-rows'))],
  'protobuf/flights-20k/from-rows': [faster(1, ...protobufPeers('from-rows'))],
  'protobuf/flights-20k/decode': [faster(1, ...protobufPeers('decode'))],
  'protobuf/flights-20k/encode': [faster(1, ...protobufPeers('encode'))],
  'protobuf/movies/to-table': [faster(2.5, ...protobufPeers('to-rows'))],
  'protobuf/movies/to-rows': [faster(1, ...protobufPeers('to-rows'))],
  'protobuf/movies/from-table': [faster(2, ...protobufPeers('from-rows'))],
  'protobuf/movies/from-rows': [faster(1, ...protobufPeers('from-rows'))],
  'protobuf/tiles/decode': [faster(1, ...protobufPeers('decode'))],
  'protobuf/tiles/encode': [faster(1, ...protobufPeers('encode'))],

  'csharp/flights-200k/to-table': [faster(8, 'to-rows/binary-parser'), within(1.25, 'to-table/hand-written')],
  'csharp/flights-200k/to-rows': [faster(2, 'to-rows/binary-parser')],
  'csharp/telemetry/to-table': [within(1.25, 'to-table/hand-written')],
  'csharp/telemetry/to-rows': [faster(2, 'to-rows/binary-parser')],
};
