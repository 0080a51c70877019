// Zstandard frames (RFC 8878), for formats that state the plain size apart from the frame.
import { ByteloomError } from '../errors.js';
import { concatBytes } from './memory.js';
import { ByteReader } from './reader.js';

const [FRAME, SKIPPABLE_FRAME] = [0xfd2fb528, 0x184d2a5];
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [0x20, 4];
const [LAST_BLOCK, RUN_BLOCK, MAX_BLOCK] = [1, 1, 2 ** 17];
/** fzstd loses bits of a reference that reaches further back. The second is that size as a frame spells a window. */
const [MAX_REACH, MAX_WINDOW_BYTE] = [2 ** 26, 0x80];

/** A last block of eight raw bytes. Where they land shows how much the blocks before them gave. */
const END_BLOCK = /* @__PURE__ */ Uint8Array.of(
  (8 << 3) | LAST_BLOCK,
  0,
  0,
  0xb7,
  0x1e,
  0x93,
  0x5c,
  0xe2,
  0x48,
  0x0d,
  0xa6,
);

const damaged = (cause?: unknown) => new ByteloomError('malformed', 'the zstd data is damaged', { cause });

/** A copy of the only frame, with `END_BLOCK` after its blocks and no checksum. */
function withEndBlock(input: Uint8Array, size: number): Uint8Array {
  const reader = new ByteReader(input);
  const skipMetadata = () => {
    while (reader.remaining >= 8 && new ByteReader(input.subarray(-reader.remaining)).u32() >>> 4 === SKIPPABLE_FRAME) {
      reader.skip(4);
      reader.skip(reader.u32());
    }
  };
  const position = () => input.length - reader.remaining;
  skipMetadata();
  const start = position();
  if (reader.u32() !== FRAME) throw damaged();
  const flags = reader.u8();
  const isSingle = flags & SINGLE_SEGMENT;
  const hasLongWindow = isSingle || reader.u8() > MAX_WINDOW_BYTE;
  // A frame that needs a dictionary cannot be read.
  if (reader.bytes([0, 1, 2, 4][flags & 3]!).some(Boolean)) throw damaged();
  reader.skip([isSingle ? 1 : 0, 2, 4, 8][flags >> 6]!);
  let [last, header, blocks] = [0, 0, 0];
  for (; !(header & LAST_BLOCK); blocks++) {
    last = position();
    header = reader.u16() | (reader.u8() << 16);
    if (header >> 3 > MAX_BLOCK) throw damaged();
    reader.skip(((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3);
  }
  const frame = concatBytes([input.subarray(start, position()), END_BLOCK]);
  reader.skip(flags & HAS_CHECKSUM ? 4 : 0);
  skipMetadata();
  if (reader.remaining > 0 || size > blocks * MAX_BLOCK) throw damaged();
  if (hasLongWindow && size > MAX_REACH) {
    throw new ByteloomError('unsupported', 'the zstd data has a window of over 64 MiB', {
      advice: 'Write it at a level below 22, and not in long mode.',
    });
  }
  frame[4]! &= ~HAS_CHECKSUM;
  frame[last - start]! &= ~LAST_BLOCK;
  return frame;
}

/**
 * Expands one frame to exactly `size` bytes, or throws `malformed`. `decompress` is a decoder that fills an array and
 * does not say how far, as fzstd's does. No size inside the frame decides an allocation. A checksum is not verified.
 * Over 64 MiB in a window longer than that is `unsupported`.
 */
export function expandZstd(
  input: Uint8Array,
  size: number,
  decompress: (frame: Uint8Array, output: Uint8Array) => unknown,
): Uint8Array {
  const mark = END_BLOCK.subarray(3);
  try {
    const frame = withEndBlock(input, size);
    const output = new Uint8Array(size + mark.length);
    decompress(frame, output);
    if (mark.every((byte, k) => output[size + k] === byte)) return output.subarray(0, size);
  } catch (cause) {
    throw cause instanceof ByteloomError && cause.code === 'unsupported' ? cause : damaged(cause);
  }
  throw damaged();
}
