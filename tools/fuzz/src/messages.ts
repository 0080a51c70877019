import { comparable, outcome, recordSchemas, valuesOf } from '@byteloom/contract/data';
import { decodeMessages, encodeMessages, readEnvelope, schemaToJSON, Table, toHex, type Format } from '@byteloom/core';
import { csharp } from '@byteloom/csharp';
import { json } from '@byteloom/json';
import { msgpack } from '@byteloom/msgpack';
import { protobuf } from '@byteloom/protobuf';
import { isDeepStrictEqual } from 'node:util';
import { mutateBytes, pick } from './mutate.js';
import { attempt, MUTATIONS, refusal, sample, type Target } from './target.js';

const schemas = recordSchemas();

const FORMATS: [Format, object][] = [
  [msgpack, {}],
  [protobuf, {}],
  [json, {}],
  [csharp, { layout: 'binary-writer' }],
];

/** `decodeMessages` must give what `decode` gives for each message, and keep nothing of a bad one. */
export const messages: Target = (random, show) => {
  const [schema, [format, options]] = [sample(schemas, random)[0]!, pick(random, FORMATS)];
  const envelope = random(3) ? undefined : { schemaId: 7, indexes: [1, 0] };
  const codec = attempt(() => format.codec(schema, options));
  const valid = codec && attempt(() => encodeMessages(codec, sample(valuesOf(schema), random, 3), { envelope }));
  if (!valid) return;
  const plain = format.codec(schema, { ...options, generate: false });

  function rowsIn(message: Uint8Array): unknown[] {
    const found = envelope && readEnvelope(message, { indexes: true });
    if (found && (found.schemaId !== envelope.schemaId || String(found.indexes) !== String(envelope.indexes)))
      return [];
    return Table.fromRows(schema, [plain.decode(found?.payload ?? message)]).toRows();
  }

  for (let round = 0; round < MUTATIONS; round++) {
    const batch = [...valid, ...valid].map((message) => (random(3) ? message : mutateBytes(message, random)));
    const saved = () => JSON.stringify(JSON.parse(schemaToJSON(schema)));
    show(() => `${format.name} ${JSON.stringify(envelope)} ${saved()}\n${batch.map(toHex).join('\n')}`);
    const expected = { value: comparable(batch.flatMap((message) => attempt(() => rowsIn(message)) ?? [])) };
    for (const reader of [codec, plain]) {
      const found = outcome(() => decodeMessages(reader, batch, { envelope, onError: refusal }).toRows());
      if (!isDeepStrictEqual(found, expected)) throw new Error('the table is not the rows of the good messages');
    }
  }
};
