import type { Decoder, Encoder } from '@byteloom/core/plugin';
import { checkForm, checkKeys } from '../check-form.js';
import type { Parts } from '../coders.js';
import { handled } from '../decode/handled.js';
import { formOf } from '../forms.js';
import * as plain from '../parts.js';
import * as readContainers from './read-containers.js';
import { emitIsCompressed } from './read-heads.js';
import { emitEnum, emitNumber } from './read-numbers.js';
import { emitRecord } from './read-records.js';
import * as read from './read-scalars.js';
import * as writeContainers from './write-containers.js';
import * as write from './write-scalars.js';

const emitters: Parts['emitters'] = {
  decoder: {
    bools: read.emitBool,
    numbers: emitNumber,
    fixedIntegers: emitNumber,
    enums: emitEnum,
    texts: read.emitText,
    decimals: read.emitText,
    natives: read.emitNative,
    binaries: read.emitBytes,
    timestamps: (code, into, decoder) => read.emitTime(code, into, decoder, false),
    dateTimes: (code, into, decoder) => read.emitTime(code, into, decoder, true),
    dayNumbers: read.emitDayNumber,
    untyped: (code, into, { any }: { any: Decoder }) => code.plain(any, into),
    lists: readContainers.emitList,
    vectors: readContainers.emitVector,
    maps: readContainers.emitMap,
    records: emitRecord,
    unions: readContainers.emitUnion,
    nullable: read.emitNullable,
    called: (code, into, { inner }: { inner: Decoder }) => code.call(inner, into),
  },
  // Untyped values and native DateTimes are written on the plain path.
  encoder: {
    bools: write.emitBool,
    numbers: write.emitNumber,
    fixedIntegers: write.emitFixed,
    enums: write.emitEnum,
    texts: write.emitText,
    decimals: write.emitText,
    natives: write.emitNative,
    binaries: write.emitBytes,
    timestamps: write.emitTime,
    dayNumbers: write.emitDayNumber,
    lists: writeContainers.emitList,
    vectors: writeContainers.emitVector,
    maps: writeContainers.emitMap,
    records: writeContainers.emitRecord,
    unions: writeContainers.emitUnion,
    nullable: write.emitNullable,
    called: (code, from, { inner }: { inner: Encoder }) => code.call(inner, from),
  },
  row(code, into, value, dialect) {
    code.bailIf(code.hoist('r.state !== undefined', 'records'));
    // A record that expects a map makes this check itself, and only when it finds none.
    if (formOf(into.schema, dialect) !== 'map') code.bailIf(emitIsCompressed(code, dialect));
    code.inline(value, into);
  },
};

/** Every part, with what checks their hints and generates their code. */
export const PARTS: Parts = { ...plain, checkForm, checkKeys, handled, emitters };
