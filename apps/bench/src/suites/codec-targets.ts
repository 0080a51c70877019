/** By comparison: how many times as fast Byteloom should be as the fastest peer on the same bytes. */
export const CODEC_TARGETS: Record<string, number> = {
  'msgpack/flights-200k/to-table': 15,
  'msgpack/flights-200k/to-rows': 3,
  // About a quarter of the time is the copy into memory of exactly the output's size.
  'msgpack/flights-200k/from-table': 8,
  'msgpack/flights-20k/to-table': 6,
  'msgpack/flights-20k/to-rows': 2,
  'msgpack/flights-20k/from-rows': 2,
  'msgpack/flights-20k/decode': 1.5,
  // The result owns its memory, which above 64 bytes V8 allocates outside its heap. msgpackr's is a view.
  'msgpack/flights-20k/encode': 1,
  'msgpack/movies/to-table': 3,
  'msgpack/movies/to-rows': 2,
  'msgpack/movies/from-rows': 1.5,
  'msgpack/earthquakes/to-rows': 1.5,
  'msgpack/earthquakes/from-rows': 1.5,
  'protobuf/flights-200k/to-table': 10,
  'protobuf/flights-200k/to-rows': 1,
  'protobuf/flights-200k/from-table': 2,
  'protobuf/flights-200k/from-rows': 1,
  'protobuf/flights-20k/to-table': 2.5,
  'protobuf/flights-20k/to-rows': 1,
  'protobuf/flights-20k/from-table': 2,
  'protobuf/flights-20k/from-rows': 1,
  'protobuf/flights-20k/decode': 1,
  'protobuf/flights-20k/encode': 1,
  'protobuf/movies/to-table': 2.5,
  'protobuf/movies/to-rows': 1,
  'protobuf/movies/from-table': 2,
  'protobuf/movies/from-rows': 1,
  'protobuf/tiles/decode': 1,
  'protobuf/tiles/encode': 1,
  'csharp/flights-200k/to-table': 8,
  'csharp/flights-200k/to-rows': 2,
  'csharp/telemetry/to-rows': 2,
};

/** By comparison: how many times the time of the hand-written loop Byteloom may take. */
export const HAND_WRITTEN_TARGETS: Record<string, number> = {
  'csharp/flights-200k/to-table': 1.25,
  'csharp/telemetry/to-table': 1.25,
};
