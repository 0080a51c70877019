// What Google's runner starts. It sends requests to stdin and reads responses from stdout, each after its 32-bit length.
// The argument says which codecs answer: `compiled`, `plain`, or a folder of generated modules.
import { ByteloomError } from '@byteloom/core';
import { protobuf } from '@byteloom/protobuf';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { types } from './types.js';

const BINARY = types['conformance.WireFormat'].members.PROTOBUF;

async function codecsBy(way) {
  if (way === 'compiled' || way === 'plain') {
    const messages = Object.values(types).filter(({ kind }) => kind === 'struct');
    return messages.map((schema) => [schema.name, protobuf.codec(schema, { generate: way === 'compiled' })]);
  }
  const files = readdirSync(way).filter((name) => name.endsWith('.mjs'));
  const modules = await Promise.all(files.map((name) => import(pathToFileURL(join(way, name)).href)));
  const exported = modules.flatMap((module) => Object.values(module));
  return exported.filter((value) => typeof value.decode === 'function').map((codec) => [codec.schema.name, codec]);
}

const codecs = new Map(await codecsBy(process.argv[2]));

function respond(request) {
  if (request.protobuf_payload === null || request.requested_output_format !== BINARY) {
    return { skipped: 'only the binary format is supported' };
  }
  if (request.message_type.includes('.edition_unstable.')) return { skipped: 'this edition is not released' };
  let failure = 'parse_error';
  try {
    const codec = codecs.get(request.message_type);
    const message = codec.decode(request.protobuf_payload);
    failure = 'serialize_error';
    return { protobuf_payload: codec.encode(message) };
  } catch (error) {
    // Any other error is a bug, and must not pass for the refusal of bad input.
    return { [error instanceof ByteloomError ? failure : 'runtime_error']: String(error) };
  }
}

let pending = Buffer.alloc(0);
for await (const chunk of process.stdin) {
  pending = Buffer.concat([pending, chunk]);
  while (pending.length >= 4 && pending.length >= 4 + pending.readUInt32LE()) {
    const end = 4 + pending.readUInt32LE();
    const request = codecs.get('conformance.ConformanceRequest').decode(pending.subarray(4, end));
    const response = codecs.get('conformance.ConformanceResponse').encode(respond(request));
    const length = Buffer.alloc(4);
    length.writeUInt32LE(response.length);
    process.stdout.write(Buffer.concat([length, response]));
    pending = pending.subarray(end);
  }
}
