// fzstd expands the blocks. The frames around them (RFC 8878) are followed here, as it checks neither their sizes nor
// their checksums, and would expand all the blocks of a chunk at once.
import { ByteloomError, concatBytes, type Limits } from '@byteloom/core';
import { PendingBytes } from '@byteloom/core/plugin';
import { Decompress } from 'fzstd';
import type { Chunks } from './decompress.js';
import { Xxh64 } from './xxh64.js';

const [FRAME, SKIPPABLE_FRAME] = [0xfd2fb528, 0x184d2a5];
const [SINGLE_SEGMENT, HAS_CHECKSUM] = [0x20, 4];
const [LAST_BLOCK, RUN_BLOCK, MAX_BLOCK] = [1, 1, 2 ** 17];

const damaged = (problem: string) => new ByteloomError('malformed', `the zstd data is damaged: ${problem}`);

const littleEndian = (bytes: Uint8Array) => bytes.reduceRight((value, byte) => value * 256 + byte, 0);

/** Gives a copy of the next bytes. */
type Take = (count: number) => Promise<Uint8Array>;

async function readHeader(magic: Uint8Array, take: Take, { maxValueBytes }: Limits) {
  const descriptor = await take(1);
  const flags = descriptor[0]!;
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
  const bytes = concatBytes([magic, descriptor, window, dictionary, sizeField]);
  return { bytes, size, hash: flags & HAS_CHECKSUM ? new Xxh64() : undefined };
}

async function* readFrame(magic: Uint8Array, take: Take, limits: Limits): AsyncGenerator<Uint8Array, void> {
  const { bytes, size, hash } = await readHeader(magic, take, limits);
  const expanded: Uint8Array[] = [];
  const frame = new Decompress((block) => expanded.push(block));
  let found = 0;
  let checksum: Uint8Array = new Uint8Array();
  for (let before = [bytes], isLast = false; !isLast; before = []) {
    const header = await take(3);
    const fields = littleEndian(header);
    isLast = !!(fields & LAST_BLOCK);
    if (fields >> 3 > MAX_BLOCK) throw damaged('a block is too long');
    const body = await take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3);
    if (isLast && hash) checksum = await take(4);
    try {
      frame.push(concatBytes([...before, header, body, checksum]), isLast);
    } catch (error) {
      throw damaged((error as Error).message);
    }
    for (const block of expanded.splice(0)) {
      found += block.length;
      hash?.add(block);
      if (block.length > 0) yield block;
    }
  }
  if (found !== (size ?? found)) throw damaged(`a frame of ${size} bytes holds ${found}`);
  if (hash && littleEndian(checksum) !== Number(BigInt.asUintN(32, hash.digest()))) {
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
    const magic = await take(4);
    if (littleEndian(magic) === FRAME) yield* readFrame(magic, take, limits);
    else if (littleEndian(magic) >>> 4 !== SKIPPABLE_FRAME) throw damaged('other bytes follow its end');
    else
      for (let left = littleEndian(await take(4)); left > 0; left -= MAX_BLOCK) await take(Math.min(left, MAX_BLOCK));
  }
}
