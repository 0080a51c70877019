import protobufjs from 'protobufjs';
import annotations from 'protobufjs/google/api/annotations.json' with { type: 'json' };
import http from 'protobufjs/google/api/http.json' with { type: 'json' };
import api from 'protobufjs/google/protobuf/api.json' with { type: 'json' };
import plugin from 'protobufjs/google/protobuf/compiler/plugin.json' with { type: 'json' };
import descriptor from 'protobufjs/google/protobuf/descriptor.json' with { type: 'json' };
import sourceContext from 'protobufjs/google/protobuf/source_context.json' with { type: 'json' };
import type from 'protobufjs/google/protobuf/type.json' with { type: 'json' };
import type { Descriptor, ProtoFile } from './descriptor.js';
import { readProtoFile } from './read-file.js';

/** One file has its field names in camel case only. */
function withDeclaredNames(file: object): object {
  const snakeCase = (key: string) => key.replace(/[A-Z]/g, '_$&').toLowerCase();
  return JSON.parse(JSON.stringify(file).replace(/"[a-z]+[A-Z]\w*":\{"(?:rule|type)"/g, snakeCase)) as object;
}

/** The files that protobufjs ships outside its main entry, each with its imports. */
const GOOGLE = new Map<string, [object, ...string[]]>([
  ['google/protobuf/descriptor.proto', [descriptor]],
  ['google/protobuf/source_context.proto', [sourceContext]],
  ['google/protobuf/type.proto', [type, 'google/protobuf/any.proto', 'google/protobuf/source_context.proto']],
  ['google/protobuf/api.proto', [api, 'google/protobuf/type.proto']],
  ['google/protobuf/compiler/plugin.proto', [withDeclaredNames(plugin), 'google/protobuf/descriptor.proto']],
  ['google/api/http.proto', [http]],
  ['google/api/annotations.proto', [annotations, 'google/api/http.proto', 'google/protobuf/descriptor.proto']],
]);

const BCL = `syntax = "proto3";
package bcl;
message TimeSpan {
  enum TimeSpanScale { DAYS = 0; HOURS = 1; MINUTES = 2; SECONDS = 3; MILLISECONDS = 4; TICKS = 5; MINMAX = 15; }
  sint64 value = 1;
  TimeSpanScale scale = 2;
}
message DateTime {
  enum DateTimeKind { UNSPECIFIED = 0; UTC = 1; LOCAL = 2; }
  sint64 value = 1;
  TimeSpan.TimeSpanScale scale = 2;
  DateTimeKind kind = 3;
}
message Guid { fixed64 lo = 1; fixed64 hi = 2; }
message Decimal { uint64 lo = 1; uint32 hi = 2; uint32 signScale = 3; }`;

/** Files that are imported for their options, which do not bear on the wire. So they can stand empty. */
const OPTIONS_ONLY = [
  /^google\/protobuf\/\w+_features\.proto$/,
  /^google\/api\/(?:client|field_behavior|field_info|resource|routing|visibility)\.proto$/,
  /^protobuf-net\/protogen\.proto$/,
];

/** The file that an import means when the caller has none of that name. */
export function builtInFile(name: string): ProtoFile | undefined {
  if (/(?:^|\/)bcl\.proto$/.test(name)) return { ...readProtoFile(name, BCL), builtIn: true };
  if (OPTIONS_ONLY.some((path) => path.test(name))) return { name, root: {}, imports: [], builtIn: true };
  const [root, ...imports] = GOOGLE.get(name) ?? [name.startsWith('google/') && protobufjs.common.get(name)];
  return root ? { name, root: root as Descriptor, imports, builtIn: true } : undefined;
}
