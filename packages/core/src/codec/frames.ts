// Tables and streams whose rows each follow their length, for any format.
import { ByteloomError, withinRow } from '../errors.js';
import { MixupCheck } from './frame-mixup.js';
import { CHECK_FRAMING, PREFIX_SIZES, PrefixReader, type Frame } from './frame-prefix.js';
import { checkTrailer } from './grpc-trailer.js';
import type { WireReader } from './wire-io.js';
import type { Cuts, Decoder, Splitter, Wire } from './wire.js';

/** Generated code leaves longer frames to the plain path, and so keeps its offsets small integers. */
const MAX_FAST = 2 ** 30 - 1;

/** The length of the frame at `at`, within the limit but maybe not within the input, or -1 if its prefix is not. */
function checkedLength(prefix: PrefixReader, { data, end, settings }: WireReader, at: number): number {
  const length = prefix.read(data, at, end);
  if (length <= settings.maxValueBytes) return length;
  if (Number.isNaN(length)) throw prefix.fault(data, at);
  const problem = `a frame declares ${length} bytes, over the limit of ${settings.maxValueBytes}`;
  const advice = 'Check the framing, or raise maxValueBytes if it is meant to be this large.';
  throw new ByteloomError('limit', problem, { offset: at, advice });
}

/** Where the frame at `at` ends. */
function endOfFrame(prefix: PrefixReader, reader: WireReader, at: number): number {
  const length = checkedLength(prefix, reader, at);
  if (length >= 0 && prefix.start + length <= reader.end) return prefix.start + length;
  const what = length < 0 ? 'the length of a frame' : `a frame of ${length} bytes`;
  throw new ByteloomError('truncated', `the input ends inside ${what}`, { offset: at });
}

function readMessage(reader: WireReader, inner: Decoder): unknown {
  const size = reader.remaining;
  let row;
  try {
    row = inner.read(reader);
  } catch (error) {
    // More input would not help, so this is not `truncated`.
    if (!(error instanceof ByteloomError) || error.code !== 'truncated') throw error;
    const problem = `the frame of ${size} bytes is too short for its message: ${error.parts.problem}`;
    throw new ByteloomError('malformed', problem, { ...error.parts.details, advice: CHECK_FRAMING });
  }
  if (reader.remaining === 0) return row;
  const problem = `the message fills only ${size - reader.remaining} of its frame's ${size} bytes`;
  throw new ByteloomError('malformed', problem, { offset: reader.position, advice: CHECK_FRAMING });
}

function frameDecoder(frame: Frame, inner: Decoder): Decoder & { inner: Decoder } {
  const prefix = new PrefixReader(frame);
  function read(reader: WireReader): unknown {
    const { data, position: offset, end } = reader;
    if (prefix.isTrailer(data, offset)) {
      throw new ByteloomError('malformed', 'expected a message, found a trailer frame', { offset });
    }
    reader.end = endOfFrame(prefix, reader, offset);
    reader.position = prefix.start;
    try {
      return readMessage(reader, inner);
    } finally {
      reader.end = end;
    }
  }

  const emit: Decoder['emit'] = (code, into) => {
    const size = PREFIX_SIZES[frame];
    if (frame === 'grpc') code.bailIf('b[p] !== 0');
    const first = frame === 'delimited' ? 'b[p]' : `d.getInt32(p + ${size - 4}, ${frame === 'u32le'})`;
    const length = code.let(first, 'length');
    code.line(`p += ${size};`);
    if (frame === 'delimited') {
      code.block(`if (${length} > 127)`, () => {
        code.line(`${length} = (${length} & 127) | (b[p++] << 7);`);
        code.line(`if (${length} >= 1 << 14) ${length} = (${length} & 0x3fff) | (b[p++] << 14);`);
        code.line(`if (${length} >= 1 << 21) ${length} = (${length} & 0x1fffff) | (b[p++] << 21);`);
        code.bailIf(`${length} >= 1 << 28`);
      });
    } else code.bailIf(`${length} < 0`);
    const limit = code.hoist(`Math.min(r.settings.maxValueBytes, ${MAX_FAST}) | 0`, 'limit');
    code.bailUnless(`${length} <= ${limit} && ${length} <= end - p`);
    // The message sees its frame as all the input. Whoever runs the loop puts the reader's end back.
    code.block('', () => {
      code.line(`const end = (r.end = p + ${length});`);
      code.inline(inner, into);
      code.bailIf('p !== end');
    });
  };
  return { name: inner.name, inner, read, emit: inner.emit && emit };
}

/** Counts up to `most` whole and sound frames of messages from the reader's position, and says where they end. */
function countFrames(prefix: PrefixReader, { data, position, end, settings }: WireReader, most: number) {
  let count = 0;
  for (; count < most; count++) {
    const length = prefix.read(data, position, end);
    if (!(length >= 0 && length <= settings.maxValueBytes && length <= end - prefix.start)) break;
    if (prefix.isTrailer(data, position)) break;
    position = prefix.start + length;
  }
  return { start: 0, end: position, count };
}

/** Where what is not a message's whole frame ends: a trailer. Anything else throws. */
function passTrailer(prefix: PrefixReader, reader: WireReader): number {
  const end = endOfFrame(prefix, reader, reader.position);
  checkTrailer(reader.data.subarray(prefix.start, end), reader.position);
  return end;
}

function* sections(prefix: PrefixReader, reader: WireReader): Generator<number, void> {
  for (let rows = 0; reader.remaining > 0;) {
    // Counting first gives each column its final size.
    const { count } = countFrames(prefix, reader, Infinity);
    if (count > 0) yield count;
    rows += count;
    try {
      if (reader.remaining > 0) reader.position = passTrailer(prefix, reader);
    } catch (error) {
      throw withinRow(error, rows);
    }
  }
}

function splitter(prefix: PrefixReader, mixup?: MixupCheck): Splitter {
  let base = 0;
  return (pending, maxRows, ended) => {
    mixup?.check(pending.data, base, ended);
    const piece = countFrames(prefix, pending, maxRows);
    if (piece.count === 0) {
      const length = checkedLength(prefix, pending, 0);
      if (length < 0 || length > pending.end - prefix.start) return undefined;
      piece.end = passTrailer(prefix, pending);
    }
    base += piece.end;
    return piece;
  };
}

/** How many frames in a row make a guess. */
const HOPS = 4;

/** The first byte of each of the first few messages. One alone may mislead, as a field that is zero may be left out. */
function firstBytes(prefix: PrefixReader, { data, end }: WireReader): number[] {
  const found = new Set<number>();
  for (let hops = 0, at = 0, length; hops < 4 * HOPS && (length = prefix.read(data, at, end)) >= 0; hops++) {
    if (length > 0 && prefix.start < end) found.add(data[prefix.start]!);
    at = prefix.start + length;
  }
  return [...found];
}

function cuts(frame: Frame, head: WireReader): Cuts {
  const prefix = new PrefixReader(frame);
  if (checkedLength(prefix, head, 0) < 0 || prefix.start === head.end) head.skip(head.end + 1);
  // Any byte could be a varint, so these must also start as one of the first messages does.
  const marks = frame === 'delimited' ? firstBytes(prefix, head) : undefined;
  function leadsToFrames(bytes: Uint8Array, at: number): boolean {
    for (let hops = 0; hops < HOPS; hops++) {
      const length = prefix.read(bytes, at, bytes.length);
      if (length < 0) return hops > 0;
      if (!(length > 0 || (length === 0 && hops > 0))) return false;
      if (marks && length > 0 && !marks.includes(bytes[prefix.start]!)) return false;
      if ((at = prefix.start + length) >= bytes.length) return hops > 0;
    }
    return true;
  }
  return {
    start: 0,
    guess(bytes, from) {
      for (let at = from; at < bytes.length; at++) if (leadsToFrames(bytes, at)) return at;
      return -1;
    },
    splitter: () => splitter(prefix),
  };
}

/**
 * The members of a wire that read rows in frames. What `decoderOf` gives reads one message, from the reader's position
 * to its `end`. Set `checksMixup` if a message may be empty, as the zeros of other frames then pass for `delimited` rows.
 */
export function frameReading(
  frame: Frame,
  decoderOf: Wire['rowDecoder'],
  checksMixup = false,
): Pick<Wire, 'rowDecoder' | 'sections' | 'splitter' | 'cuts'> {
  const prefix = new PrefixReader(frame);
  let warned = false;
  function warn(text: string): void {
    if (!warned) console.warn(`Byteloom: ${text}`);
    warned = true;
  }
  const mixupCheck = () => (checksMixup && frame === 'delimited' ? new MixupCheck(warn) : undefined);
  return {
    rowDecoder: (columns) => frameDecoder(frame, decoderOf(columns)),
    sections(reader) {
      mixupCheck()?.check(reader.data, 0, true);
      return sections(prefix, reader);
    },
    splitter: () => splitter(prefix, mixupCheck()),
    cuts(head) {
      const found = cuts(frame, head);
      const mixup = mixupCheck();
      mixup?.check(head.data, 0, false);
      return mixup?.cleared === false ? undefined : found;
    },
  };
}
