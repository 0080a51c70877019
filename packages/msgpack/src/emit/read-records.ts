import type { DecodeGenerator, Sink, StructSink } from '@byteloom/core/plugin';
import type { Absent } from '../decode/absent.js';
import type { ReadField, RecordDecoder, RecordPlan, TextKey } from '../decode/struct.js';
import { keyBytes } from '../encode/put.js';
import { ARRAY, BINARY, HEADS, INTEGER, MAP, numberAt, TEXT } from '../tags.js';
import { BUDGET, placing } from './budget.js';
import { hasBytes } from './constants.js';
import { emitFamily, emitIsCompressed, emitLength, emitSkip, emitSwitch } from './read-heads.js';
import { emitAbsent, emitWideRecord } from './read-wide.js';

/** Flags for the fields that were seen, so many to a variable that it stays a small integer. */
const FLAGS = 30;
const flagOf = ({ slot }: ReadField) => 1 << (slot % FLAGS);
const groupOf = ({ slot }: ReadField) => Math.floor(slot / FLAGS);

/** A wider record has no room to read each field in place even once, and calls a function for each type. */
const INLINE_WEIGHT = 36;
/** A wider record has room only for the loop that takes any order. */
const ORDERED_WEIGHT = 80;

/** Reads a field's value in place if there is `room` and the budget allows, or else by a call. */
function emitValue(code: DecodeGenerator, record: StructSink, plan: RecordPlan, field: ReadField, room: boolean): void {
  code.ifWanted(
    record.field(field.name),
    (sink) => code[room ? placing(plan.type, field.position) : 'call'](field.decoder, sink),
    () => emitSkip(code, 1, plan.dialect),
  );
}

function emitLacking(code: DecodeGenerator, record: StructSink, field: { name: string; absent?: Absent }): void {
  code.ifWanted(record.field(field.name), (sink) => emitAbsent(code, sink, field.absent));
}

function emitClose(code: DecodeGenerator, record: StructSink, { omitted }: RecordPlan): void {
  for (const field of omitted) emitLacking(code, record, field);
  record.close();
}

/** The expected form is read in place, and the other by a function of its own. */
export function emitRecord(code: DecodeGenerator, into: Sink, { plan, form, indexed, other }: RecordDecoder): void {
  const [emitUsual, emitOther] = form === 'array' ? [emitArrayRecord, emitMapRecord] : [emitMapRecord, emitArrayRecord];
  const tag = code.const('d.getUint8(p)', 'tag');
  const usual = () => code.nested(() => emitUsual(code, into, plan, tag));
  if (!indexed) return usual();
  const name = `${plan.type.name ?? 'record'} as ${form === 'array' ? 'a map' : 'an array'}`;
  const emit = (inner: DecodeGenerator, sink: Sink) => inner.nested(() => emitOther(inner, sink, plan));
  const [family, nibble] = form === 'array' ? [ARRAY, 9] : [MAP, 8];
  code.block(`if (${tag} >> 4 === ${nibble} || ${emitFamily(code, tag)} === ${family})`, usual);
  code.block('else', () => {
    code.bailIf(emitIsCompressed(code, plan.dialect));
    // The code for a map is most of a record's, and a producer that is told to write arrays hardly ever writes one.
    if (code.small && form === 'array') code.plain(other, into);
    else code.call(Object.assign(other, { name, emit }), into);
  });
}

function emitArrayRecord(code: DecodeGenerator, into: Sink, plan: RecordPlan, tag?: string): void {
  if (emitWideRecord(code, into, plan, ARRAY, tag)) return;
  const { fields, dialect } = plan;
  const { weight } = BUDGET.of(plan.type);
  const count = emitLength(code, ARRAY, tag);
  const record = into.openStruct();
  const wanted = fields.filter((field) => field.wanted).sort((a, b) => a.index - b.index);
  const least = (wanted.findLast(({ absent }) => !absent)?.index ?? -1) + 1;
  code.bailIf(`${count} < ${least}`);
  const done = code.let(`${least}`, 'done');
  let next = 0;
  for (const field of wanted) {
    const read = () => {
      if (field.index > next) emitSkip(code, field.index - next, dialect);
      emitValue(code, record, plan, field, weight <= 1.5 * INLINE_WEIGHT);
      next = field.index + 1;
      if (next > least) code.line(`${done} = ${next};`);
    };
    code.block(field.index < least ? '' : `if (${count} > ${field.index})`, read);
    if (field.index >= least) code.block('else', () => emitLacking(code, record, field));
  }
  code.block(`if (${count} > ${done})`, () => emitSkip(code, `${count} - ${done}`, dialect));
  emitClose(code, record, plan);
}

/**
 * Straight-line code follows the declared order for as long as the input does. A loop that takes any key goes on
 * from where that stopped, so nothing is read twice.
 */
function emitMapRecord(code: DecodeGenerator, into: Sink, plan: RecordPlan, tag?: string): void {
  if (emitWideRecord(code, into, plan, MAP, tag)) return;
  const left = emitLength(code, MAP, tag);
  const record = into.openStruct();
  const seen = Array.from({ length: Math.ceil(plan.fields.length / FLAGS) }, () => code.let('0', 'seen'));
  const whole = code.name('record');
  code.block(`${whole}:`, () => {
    if (BUDGET.of(plan.type).weight <= ORDERED_WEIGHT) emitInOrder(code, record, plan, { left, seen, whole });
    emitAnyOrder(code, record, plan, left, seen);
    const wanted = plan.fields.filter((field) => field.wanted);
    seen.forEach((flags, group) => {
      const required = wanted.filter((field) => !field.absent && groupOf(field) === group);
      const mask = required.reduce((sum, field) => sum | flagOf(field), 0);
      if (mask) code.bailIf(`(${flags} & ${mask}) !== ${mask}`);
    });
    for (const field of wanted.filter(({ absent }) => absent)) {
      code.block(`if ((${seen[groupOf(field)]} & ${flagOf(field)}) === 0)`, () => emitLacking(code, record, field));
    }
  });
  emitClose(code, record, plan);
}

function emitInOrder(
  code: DecodeGenerator,
  record: StructSink,
  plan: RecordPlan,
  { left, seen, whole }: { left: string; seen: readonly string[]; whole: string },
): void {
  const { fields, dialect } = plan;
  const { weight } = BUDGET.of(plan.type);
  const label = code.name('ordered');
  code.block(`${label}: if (${left} >= ${fields.length})`, () => {
    for (const field of fields) {
      const key = keyBytes(field.key);
      // Each entry left has two bytes or more. Beyond those, a shorter key could make the comparison overrun.
      const room = key.length > 2 * (fields.length - field.slot) ? `p + ${key.length} <= end && ` : '';
      const flags = seen.map((name, group) => [name, Math.min(field.slot - FLAGS * group, FLAGS)] as const);
      const progress = flags.filter(([, done]) => done > 0).map(([name, done]) => `${name} = ${2 ** done - 1}; `);
      code.line(`if (!(${room}${hasBytes(key)})) { ${progress.join('')}${left} -= ${field.slot}; break ${label}; }`);
      code.line(`p += ${key.length};`);
      if (field.wanted) code.block('', () => emitValue(code, record, plan, field, weight <= INLINE_WEIGHT));
      else emitSkip(code, 1, dialect);
    }
    code.line(`if ((${left} -= ${fields.length}) === 0) break ${whole};`);
    for (const name of seen) code.line(`${name} = ${2 ** FLAGS - 1};`);
  });
}

function emitAnyOrder(code: DecodeGenerator, record: StructSink, plan: RecordPlan, left: string, seen: string[]): void {
  const { byKey, byLength, dialect } = plan;
  const { weight } = BUDGET.of(plan.type);
  const label = code.name('entries');
  const integers = [...byKey].filter(([key]) => typeof key === 'number');

  function emitEntry(field: ReadField, usual = true): void {
    emitValue(code, record, plan, field, usual && BUDGET.weightOf(field.type) === 1 && weight <= BUDGET.limit);
    code.line(`${seen[groupOf(field)]} |= ${flagOf(field)}; continue ${label};`);
  }

  /** Keys of one length are told apart by their most telling byte, and then compared whole. */
  function emitChoice(keys: readonly TextKey[]): void {
    if (keys.length <= 2) {
      for (const { bytes, field } of keys) {
        code.block(`if (${hasBytes(bytes)})`, () => {
          code.line(`p += ${bytes.length};`);
          emitEntry(field, typeof field.key === 'string');
        });
      }
      return;
    }
    const choices = Array.from(keys[0]!.bytes, (_, at) => new Set(keys.map(({ bytes }) => bytes[at]!)));
    const at = choices.reduce((best, { size }, index) => (size > choices[best]!.size ? index : best), 0);
    const groups = [...choices[at]!].map((byte) => [byte, keys.filter(({ bytes }) => bytes[at] === byte)] as const);
    emitSwitch(code, `d.getUint8(p + ${at})`, groups, emitChoice);
  }

  code.loop(`${label}: for (; ${left} > 0; ${left}--)`, () => {
    const tag = code.const('d.getUint8(p)', 'tag');
    code.block(`if (${tag} >> 5 === 5 || ${emitFamily(code, tag)} === ${TEXT})`, () => {
      const length = emitLength(code, TEXT, tag);
      emitSwitch(code, length, [...byLength], emitChoice);
      code.line(`p += ${length};`);
    });
    // Some producers write their keys as bytes, which the plain path matches.
    code.line(`else if (${emitFamily(code, tag)} === ${BINARY}) ${code.bail}`);
    if (integers.length > 0) {
      code.block(`else if (${emitFamily(code, tag)} === ${INTEGER})`, () => {
        const key = code.const(`${tag} < 128 ? ${tag} : ${code.capture(numberAt, 'numberAt')}(d, p, ${tag})`, 'key');
        code.line(`p += ${code.capture(HEADS, 'HEADS')}[${tag}];`);
        emitSwitch(code, key, integers, (field) => emitEntry(field));
      });
    }
    code.block('else', () => emitSkip(code, 1, dialect));
    emitSkip(code, 1, dialect);
  });
}
