import type { Codec, Schema } from '@byteloom/core';
import { unwrap } from '@byteloom/core/plugin';
import type { Source } from './io/source.js';
import { fit, numberedFields, repeatedRecord, shapeOf, type NumberedField } from './message-shape.js';
import { attempt, note, refuse } from './messages.js';
import { listsIn } from './nested-rows.js';
import type { Types } from './schema-files.js';
import { MAX_PROBE } from './single.js';

/** A repeated field of the rows' type, in another type of the schema. */
interface Place extends NumberedField {
  readonly owner: string;
  readonly siblings: readonly NumberedField[];
}

/** A hint copies a record, but not its fields. */
function isSameRecord(a: Schema | undefined, b: Schema): boolean {
  const [one, other] = [a && unwrap(a).type, unwrap(b).type];
  if (one?.kind !== 'struct' || other.kind !== 'struct') return false;
  return one.fields === other.fields || (one.name !== undefined && one.name === other.name);
}

/** The other records of a schema file. One that cannot be imported throws when it is looked at. */
const recordsBesides = (row: Schema, types: Types) =>
  Object.keys(types).flatMap((owner) => {
    const schema = attempt(() => types[owner]!)?.value;
    const siblings = schema && attempt(() => numberedFields(schema))?.value;
    return schema && siblings?.length && !isSameRecord(schema, row) ? [{ owner, schema, siblings }] : [];
  });

const named = ({ owner, name }: Place) => `${owner}.${name}`;

/**
 * Where the rows are, if the input is a message of the schema file that repeats their type. `isTable` is set if it cannot
 * also be one row. Throws where the input leaves that open. A live stream is judged by what arrives first.
 */
export async function wrapperField(
  codec: Codec,
  types: Types,
  source: Source,
  isLive: boolean,
): Promise<{ number: number; isTable: boolean; tell(): void } | undefined> {
  const row = codec.schema;
  const records = recordsBesides(row, types);
  const places = records.flatMap(({ owner, siblings }) =>
    siblings
      .filter((field) => isSameRecord(repeatedRecord(field), row))
      .map((field) => ({ ...field, owner, siblings })),
  );
  const isUsual = places.every(({ number }) => number === 1);
  if (places.length === 0 || (isUsual && isLive)) return undefined;

  const file = await source.file(isLive && !source.isWhole ? 0 : MAX_PROBE);
  const bytes = await source.head.bytes(0, MAX_PROBE);
  const { shape, end } = shapeOf(bytes);
  const asRow = fit(numberedFields(row), shape);
  if (file && shape.size === 0) return undefined;

  const possible = places.filter(({ siblings }) => fit(siblings, shape) !== 'no');
  const narrowed = [
    (place: Place) => fit(place.siblings, shape) === 'wholly',
    (place: Place) => !file || shape.has(place.number),
  ].reduce((left, test) => (left.some(test) ? left.filter(test) : left), possible);
  const choices = [...new Map(narrowed.map((place) => [place.number, place])).values()];
  // A message that holds the rows further down may start just like the wrapper.
  const outer = records.flatMap(({ owner, schema, siblings }) => {
    if (fit(siblings, shape) !== 'wholly' || places.some((place) => place.owner === owner)) return [];
    const lists = listsIn(schema).filter(({ item, path }) => isSameRecord(item, row) && path.length > 1);
    const list = lists.find(({ path }) => siblings.some(({ name, number }) => name === path[0] && shape.has(number)));
    return list ? [`--type ${owner} --rows ${list.path.join('.')}`] : [];
  });
  const ask = (problem: string) => {
    const fields = choices.map((place) => `--field-number ${place.number} for ${named(place)}`);
    const plain = choices.some(({ number }) => number === 1) ? [] : ['--field-number 1 for a plain table'];
    return refuse(problem, `Pass ${[...outer.slice(0, 3), ...fields, ...plain].join(', or ')}.`);
  };

  if (isUsual) {
    const isOuter = outer.length > 0 && asRow !== 'wholly' && [...shape.keys()].some((number) => number !== 1);
    if (!isOuter || places.some(({ siblings }) => fit(siblings, shape) === 'wholly')) return undefined;
    throw ask('the schema has these rows only further down in such a message');
  }

  const head = bytes.subarray(0, end);
  if (shape.size === 1 && shape.has(1)) {
    // This is how the command itself writes a table, whatever wrappers the schema has.
    const isPlain = attempt(() => codec.encodeTable(codec.decodeTable(head)).length)?.value === end;
    if (isPlain || choices.some(({ number }) => number === 1) || choices.length + outer.length === 0) return undefined;
  }
  if (file && asRow === 'wholly' && attempt(() => codec.encode(codec.decode(bytes)).length)?.value === bytes.length) {
    if (choices.length !== 1 || outer.length > 0 || !shape.has(choices[0]!.number)) return undefined;
  }
  const [place] = choices;
  if (!place && (asRow !== 'no' || outer.length === 0)) return undefined;
  if (!place) throw ask('the schema has these rows only further down in such a message');
  if (choices.length > 1 || outer.length > 0) throw ask('the rows could be in more than one place');
  const isWhole = fit(place.siblings, shape) === 'wholly';
  if (file && !shape.has(place.number)) {
    if (!isWhole) return undefined;
    if (shape.has(1)) throw ask(`there is nothing in ${named(place)}, where the schema has these rows`);
  }
  return {
    number: place.number,
    isTable: isWhole && asRow !== 'wholly',
    tell: () => note(`Reading the rows of ${named(place)}, field ${place.number}. --field-number picks another.`),
  };
}
