import type { DecodeGenerator, Sink } from '@byteloom/core/plugin';
import type { Absent } from '../decode/absent.js';
import { readKey, type ReadField, type RecordPlan } from '../decode/struct.js';
import { keyBytes } from '../encode/put.js';
import { ARRAY, MAP } from '../tags.js';
import { emitLength, emitSkip } from './read-heads.js';
import { Cases, emitNumbers, emitRuns } from './wide.js';

/** Gives a field that the record lacks its value, or bails if it is required. */
export function emitAbsent(code: DecodeGenerator, sink: Sink, absent: Absent | undefined): void {
  if (!absent) code.line(code.bail);
  else if (absent.empty) sink.clear();
  else sink.setAny(code.const(`${code.capture(absent.value, 'absent')}()`));
}

/** Reads a wide record in a loop, and says whether it did. */
export function emitWideRecord(code: DecodeGenerator, into: Sink, plan: RecordPlan, family: number, tag?: string) {
  const fields = family === ARRAY ? plan.fields.toSorted((a, b) => a.index - b.index) : plan.fields;
  const cases = Cases.of(fields);
  if (!cases) return false;
  const count = emitLength(code, family, tag);
  const record = into.openWide([...fields, ...plan.omitted].map(({ name }) => name));
  const loop = {
    fields,
    record,
    read: (k: string) =>
      cases.emit(code, k, ({ decoder, type }, placing) => code[placing](decoder, record.at(k, type))),
    fill: (k: string) => cases.emit(code, k, ({ absent, type }) => emitAbsent(code, record.at(k, type), absent)),
  };
  (family === MAP ? emitEntries : emitItems)(code, plan, loop, count);
  plan.omitted.forEach(({ name, absent }, place) => {
    const [k, { type }] = [`${fields.length + place}`, plan.type.fields.find((field) => field.name === name)!];
    code.block(`if (${record.isWanted(k)})`, () => emitAbsent(code, record.at(k, type), absent));
  });
  record.close();
  return true;
}

interface Loop {
  readonly fields: readonly ReadField[];
  readonly record: ReturnType<Sink['openWide']>;
  /** Writes the code that reads field number `k`. */
  read(k: string): void;
  /** Writes the code for when the record lacks it. */
  fill(k: string): void;
}

function emitItems(
  code: DecodeGenerator,
  { dialect }: RecordPlan,
  { fields, record, read, fill }: Loop,
  count: string,
) {
  const indexes = emitNumbers(
    code,
    fields.map(({ index }) => index),
    'indexes',
  );
  const [done, k] = [code.let('0', 'done'), code.name('k')];
  code.loop(`for (let ${k} = 0; ${k} < ${fields.length}; ${k}++)`, () => {
    code.line(`if (!(${record.isWanted(k)})) continue;`);
    const index = code.const(`${indexes}[${k}]`, 'index');
    code.block(`if (${index} < ${count})`, () => {
      code.block(`if (${index} > ${done})`, () => emitSkip(code, `${index} - ${done}`, dialect));
      read(k);
      code.line(`${done} = ${index} + 1;`);
    });
    code.block('else', () => fill(k));
  });
  code.block(`if (${count} > ${done})`, () => emitSkip(code, `${count} - ${done}`, dialect));
}

/** Each key is first taken to be the one declared after the last. Only a record in another order needs `seen`. */
function emitEntries(code: DecodeGenerator, plan: RecordPlan, { fields, record, read, fill }: Loop, left: string) {
  const { starts, words, sizes } = emitRuns(
    code,
    fields.map(({ key }) => keyBytes(key)),
  );
  const [k, seen] = [code.let('-1', 'k'), code.let(undefined, 'seen')];
  const startSeen = (done: string) => code.line(`${seen} ??= new Uint8Array(${fields.length}).fill(1, 0, ${done});`);
  code.loop(`for (; ${left} > 0; ${left}--)`, () => {
    const size = code.const(`++${k} < ${fields.length} ? ${sizes}[${k}] : end`, 'size');
    const same = code.let(`p + ${size} + 3 <= end`, 'same');
    const [at, word] = [code.name('at'), code.name('word')];
    code.line(`if (${same}) for (let ${at} = 0, ${word} = ${starts}[${k}]; ${same} && ${at} < ${size}; ${at} += 4)`);
    // The shift drops the bytes after the key from its last word.
    code.line(
      `  ${same} = (d.getInt32(p + ${at}, true) ^ ${words}[${word}++]) << 8 * Math.max(${at} + 4 - ${size}, 0) === 0;`,
    );
    code.line(`if (${same}) p += ${size};`);
    code.block('else', () => {
      startSeen(k);
      code.bailUnless('p <= end');
      code.line('r.position = p;');
      const field = code.const(`${code.capture(readKey, 'readKey')}(r, ${code.capture(plan, 'plan')})`, 'field');
      code.line('p = r.position;');
      code.block(`if (${field} === undefined)`, () => {
        emitSkip(code, 1, plan.dialect);
        code.line(`${k}--; continue;`);
      });
      code.line(`${k} = ${field}.slot;`);
    });
    code.line(`if (${seen} !== undefined) ${seen}[${k}] = 1;`);
    code.block(`if (${record.isWanted(k)})`, () => read(k));
    code.block('else', () => emitSkip(code, 1, plan.dialect));
  });
  code.block(`if (${seen} !== undefined || ${k} < ${fields.length - 1})`, () => {
    startSeen(`${k} + 1`);
    code.loop(`for (${k} = 0; ${k} < ${fields.length}; ${k}++)`, () =>
      code.block(`if (${seen}[${k}] === 0 && ${record.isWanted(k)})`, () => fill(k)),
    );
  });
}
