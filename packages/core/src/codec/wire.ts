import type { ByteOrder } from '../bytes/reinterpret.js';
import type { DecodeGenerator } from '../generate/decode.js';
import type { EncodeGenerator } from '../generate/encode.js';
import type { Sink } from '../generate/row-sink.js';
import type { Source } from '../generate/row-source.js';
import type { StreamPlace } from './stream.js';
import type { WireReader, WireWriter } from './wire-io.js';

/** How one value comes off the wire. */
export interface Decoder {
  /** Names the generated function, for profiles. */
  readonly name?: string;
  /** The plain path: reads the value as a row holds it, or throws. */
  read(reader: WireReader): unknown;
  /** The generated path: writes code that does the same, or bails out to `read`. */
  emit?(code: DecodeGenerator, into: Sink): void;
}

/** How one value goes on the wire. */
export interface Encoder {
  readonly name?: string;
  /** The plain path: checks a row's value and writes it, or throws. */
  write(writer: WireWriter, value: unknown): void;
  /** The generated path: writes code that produces the same bytes, or bails out to `write`. */
  emit?(code: EncodeGenerator, from: Source): void;
}

/** Whole rows at the front of a stream's pending bytes. */
export interface Piece {
  /** Where the first row starts, after any header. */
  start: number;
  /** Where the last row ends. All before this is consumed, so it must be above zero. */
  end: number;
  /** How many rows there are. A header alone has none. */
  count: number;
  /** The rows, when they are not in the pending bytes as they stand, such as after decompression. */
  bytes?: Uint8Array;
}

/**
 * Finds up to `maxRows` whole rows in the bytes that a stream has not yet consumed, or returns nothing to wait
 * for more. The next call then sees the same bytes and more, so remember how far a long row was scanned.
 * After `ended`, leftover bytes are `truncated`; throw here if the stream owes more than that shows.
 */
export type Splitter = (pending: WireReader, maxRows: number, ended: boolean) => Piece | undefined;

/** How a table is cut at rows, so that several threads can read it. */
export interface Cuts {
  /** Where the first row starts. */
  readonly start: number;
  /** How many rows follow, if a header says so. */
  readonly rows?: number | undefined;
  /**
   * The first offset from `from` at which a row may start, or -1. `base` is where `bytes` lie in the input. A wrong
   * guess costs only time, provided that a row which is cut off there fails to decode.
   */
  guess(bytes: Uint8Array, from: number, base: number): number;
  /** A splitter that goes on from the end of a row. If a header announces rows, it keeps `place.owed` up to date. */
  splitter(place: StreamPlace): Splitter;
}

/** All that a binary format says about one schema. `createCodec` calls each factory once, when first needed. */
export interface Wire {
  /** The byte order of the reader's and writer's number methods. */
  readonly byteOrder?: ByteOrder;
  /** The size of every row, if it is fixed and there is no header. Tables are then written with no copy. */
  readonly rowSize?: number;
  /** Sees whole input first, to decompress or refuse it. */
  prepare?(bytes: Uint8Array, purpose: 'value' | 'table'): Uint8Array;
  valueDecoder(): Decoder;
  valueEncoder(): Encoder;
  /** Reads one row of a table with its framing. Fields outside `columns` may be skipped, alike on both paths. */
  rowDecoder(columns: ReadonlySet<string> | undefined): Decoder;
  rowEncoder(): Encoder;
  /**
   * Reads a whole value as a table's row, for `decodeMessages`. Fields outside `columns` may be skipped, alike on both
   * paths. Without this, `valueDecoder` reads every field.
   */
  messageDecoder?(columns: ReadonlySet<string> | undefined): Decoder;
  /**
   * Walks a table: reads a header if there is one, and yields the number of rows that follow, already checked
   * against the input's size, or `undefined` for "until the end". Those rows are read before it resumes.
   */
  sections(reader: WireReader): Iterable<number | undefined>;
  /** A splitter with fresh state, for one stream. */
  splitter(): Splitter;
  /**
   * Reads a table's header from the start of the input, and says how to cut its rows apart. It returns nothing if they
   * cannot be, and throws `truncated` to see more.
   */
  cuts?(head: WireReader): Cuts | undefined;
  /** For text: the number of line breaks before `end`. Errors then name their line. */
  lineBreaks?(bytes: Uint8Array, end: number): number;
  /** Writes what goes before `count` rows: a whole table, or the stream's batch number `batch`. */
  writeHeader?(writer: WireWriter, count: number, batch: number | undefined): void;
}
