// fzstd expands the blocks. The frames around them (RFC 8878) are followed here, as it checks neither their sizes nor
// their checksums, and would expand all the blocks of a chunk at once.
import { ByteloomError, concatBytes, fromHex, type Limits } from '@byteloom/core';
import { PendingBytes } from '@byteloom/core/plugin';
import { Decompress } from 'fzstd';
import type { Chunks } from './decompress.js';
import { Xxh64 } from './xxh64.js';

const [FRAME, SKIPPABLE_FRAME] = [0xfd2fb528, 0x184d2a5];
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [0x20, 4];
const [LAST_BLOCK, RUN_BLOCK, MAX_BLOCK] = [1, 1, 2 ** 17];
const RESERVED = 8;
/** fzstd loses bits of a reference that reaches further back. */
const MAX_REACH = 2 ** 26;
/** The header of a frame with a window of one block, at the 18 bytes from which fzstd reads one. */
const PLAIN_HEADER = '28b52ffdc338'.padEnd(36, '0');

const damaged = (problem: string) => new ByteloomError('malformed', `the zstd data is damaged: ${problem}`);

const littleEndian = (bytes: Uint8Array) => bytes.reduceRight((value, byte) => value * 256 + byte, 0);

/** Gives a copy of the next bytes. */
type Take = (count: number) => Promise<Uint8Array>;

async function readHeader(take: Take, { maxValueBytes }: Limits) {
  const flags = (await take(1))[0]!;
  if (flags & RESERVED) throw damaged('a frame has a wrong header');
  const isSingle = flags & SINGLE_SEGMENT;
  const window = await take(isSingle ? 0 : 1);
  const dictionary = await take([0, 1, 2, 4][flags & 3]!);
  const sizeField = await take([isSingle ? 1 : 0, 2, 4, 8][flags >> 6]!);
  const size = sizeField.length > 0 ? littleEndian(sizeField) + (sizeField.length === 2 ? 256 : 0) : undefined;
  const windowBytes = isSingle ? size! : 2 ** (10 + (window[0]! >> 3)) * (1 + (window[0]! & 7) / 8);
  if (littleEndian(dictionary) !== 0) {
    throw new ByteloomError('unsupported', 'the zstd data needs a dictionary', { advice: 'Unpack it with zstd -D.' });
  }
  if (windowBytes > maxValueBytes) {
    const problem = `the zstd data needs a window of ${windowBytes} bytes, over the limit of ${maxValueBytes}`;
    throw new ByteloomError('limit', problem, { advice: 'Raise maxValueBytes.' });
  }
  return { size, windowBytes, hash: flags & HAS_CHECKSUM ? new Xxh64() : undefined };
}

/**
 * Expands the blocks of one frame in turn. fzstd moves its whole window after each, which takes minutes if the window is
 * long or the blocks are short, so the window is kept here and lent to it.
 */
function blockExpander(windowBytes: number): (block: Uint8Array) => Uint8Array {
  let [history, length] = [new Uint8Array(), 0];
  let expanded: Uint8Array;
  const frame = new Decompress((block) => {
    expanded = block;
    state.w = spare.subarray(0, block.length);
  });
  frame.push(fromHex(PLAIN_HEADER));
  // Its window, and where in that the output so far ends.
  const state = (frame as unknown as { s: { w: Uint8Array; e: number } }).s;
  const spare = state.w;

  return (block) => {
    [state.w, state.e] = [history, length];
    try {
      frame.push(block);
    } catch (error) {
      throw damaged((error as Error).message);
    }
    if (length + expanded.length > history.length) {
      const kept = history.subarray(Math.max(0, length - windowBytes), length);
      const room = 2 * (kept.length + expanded.length);
      if (room > history.length) history = new Uint8Array(room + MAX_BLOCK);
      history.set(kept);
      length = kept.length;
    }
    history.set(expanded, length);
    length += expanded.length;
    return expanded;
  };
}

async function* readFrame(take: Take, limits: Limits): AsyncGenerator<Uint8Array, void> {
  const { size, windowBytes, hash } = await readHeader(take, limits);
  const expand = blockExpander(windowBytes);
  let found = 0;
  for (let isLast = false; !isLast;) {
    const header = await take(3);
    const fields = littleEndian(header);
    isLast = !!(fields & LAST_BLOCK);
    if (fields >> 3 > MAX_BLOCK) throw damaged('a block is too long');
    const block = expand(concatBytes([header, await take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3)]));
    found += block.length;
    if (Math.min(windowBytes, size ?? found) > MAX_REACH) {
      throw new ByteloomError('unsupported', 'the zstd data has a window of over 64 MiB, as from --long or level 22', {
        advice: 'Unpack it with zstd -d, or pipe it in from zstd -dc.',
      });
    }
    hash?.add(block);
    if (block.length > 0) yield block;
  }
  if (found !== (size ?? found)) throw damaged(`a frame of ${size} bytes holds ${found}`);
  if (hash && littleEndian(await take(4)) !== Number(BigInt.asUintN(32, hash.digest()))) {
    throw damaged('its checksum is wrong');
  }
}

/** The content of every frame in turn, a block at a time. */
export async function* unzstd(chunks: Chunks, limits: Limits): AsyncGenerator<Uint8Array, void> {
  const source = (async function* () {
    yield* chunks;
  })();
  const pending = new PendingBytes();
  async function has(count: number): Promise<boolean> {
    while (pending.bytes.length < count) {
      pending.keep();
      const next = await source.next();
      if (next.done) return false;
      pending.add(next.value);
    }
    return true;
  }
  const take: Take = async (count) => {
    if (!(await has(count))) throw new ByteloomError('truncated', 'the zstd data is cut short');
    const bytes = new Uint8Array(pending.bytes.subarray(0, count));
    pending.consume(count);
    return bytes;
  };

  while (await has(1)) {
    const magic = littleEndian(await take(4));
    if (magic === FRAME) yield* readFrame(take, limits);
    else if (magic >>> 4 !== SKIPPABLE_FRAME) throw damaged('other bytes follow its end');
    else
      for (let left = littleEndian(await take(4)); left > 0; left -= MAX_BLOCK) await take(Math.min(left, MAX_BLOCK));
  }
}
