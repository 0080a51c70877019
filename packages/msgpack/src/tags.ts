// What the first byte of a value says about it.

export const INTEGER = 0;
export const FLOAT = 1;
export const NIL = 2;
export const BOOL = 3;
export const TEXT = 4;
export const BINARY = 5;
export const EXTENSION = 6;
export const ARRAY = 7;
export const MAP = 8;
export const UNUSED = 9;

/** First tag, family, and the head size of each tag from there on. A size repeats up to the next row. */
const TAGS: readonly (readonly [first: number, family: number, ...heads: number[]])[] = [
  [0x00, INTEGER, 1],
  [0x80, MAP, 1],
  [0x90, ARRAY, 1],
  [0xa0, TEXT, 1],
  [0xc0, NIL, 1],
  [0xc1, UNUSED, 1],
  [0xc2, BOOL, 1],
  [0xc4, BINARY, 2, 3, 5],
  [0xc7, EXTENSION, 3, 4, 6],
  [0xca, FLOAT, 5, 9],
  [0xcc, INTEGER, 2, 3, 5, 9, 2, 3, 5, 9],
  [0xd4, EXTENSION, 2],
  [0xd9, TEXT, 2, 3, 5],
  [0xdc, ARRAY, 3, 5],
  [0xde, MAP, 3, 5],
  [0xe0, INTEGER, 1],
];

function tabulate(entry: (tag: number, family: number, head: number) => number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, tag) => {
    const [first, family, ...heads] = TAGS.findLast(([first]) => first <= tag)!;
    return entry(tag, family, heads[tag - first] ?? heads[0]!);
  });
}

/** For each first byte, the family of the value that it starts. */
export const FAMILIES = /* @__PURE__ */ tabulate((_, family) => family);

/** The bytes before a value's content or items. For a number that is all of it; an extension's end with its type. */
export const HEADS = /* @__PURE__ */ tabulate((_, __, head) => head);

/** The size of the whole value where the tag alone tells it, otherwise zero. */
export const SIZES = /* @__PURE__ */ tabulate((tag, family, head) => {
  if (family === TEXT && tag < 0xc0) return 1 + tag - 0xa0;
  return family <= BOOL ? head : 0;
});

/** The number of bytes, items or entries that the head at `at` declares. */
export function lengthAt(view: DataView, at: number, tag: number): number {
  if (tag < 0xc0) return tag & (tag < 0xa0 ? 15 : 31);
  if (tag >= 0xd4 && tag <= 0xd8) return 1 << (tag - 0xd4);
  const width = HEADS[tag]! - (FAMILIES[tag] === EXTENSION ? 2 : 1);
  return width === 1 ? view.getUint8(at + 1) : width === 2 ? view.getUint16(at + 1) : view.getUint32(at + 1);
}

/** The integer or float at `at`. Only an integer that a number cannot be trusted to hold is a bigint. */
export function numberAt(view: DataView, at: number, tag: number): number | bigint {
  switch (tag) {
    case 0xca:
      return view.getFloat32(at + 1);
    case 0xcb:
      return view.getFloat64(at + 1);
    case 0xcc:
      return view.getUint8(at + 1);
    case 0xcd:
      return view.getUint16(at + 1);
    case 0xce:
      return view.getUint32(at + 1);
    case 0xd0:
      return view.getInt8(at + 1);
    case 0xd1:
      return view.getInt16(at + 1);
    case 0xd2:
      return view.getInt32(at + 1);
    case 0xcf:
    case 0xd3:
      return wideAt(view, at + 1, tag === 0xd3);
    default:
      return (tag << 24) >> 24;
  }
}

function wideAt(view: DataView, at: number, signed: boolean): number | bigint {
  const value = (signed ? view.getInt32(at) : view.getUint32(at)) * 2 ** 32 + view.getUint32(at + 4);
  if (Number.isSafeInteger(value)) return value;
  return signed ? view.getBigInt64(at) : view.getBigUint64(at);
}

/** Extension types that have a meaning of their own here. */
export const TIMESTAMP = -1;
export const LZ4_BLOCKS = 98;
export const LZ4_BLOCK = 99;
export const RECORD = 0x72;
