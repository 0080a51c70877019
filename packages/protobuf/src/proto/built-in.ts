import descriptor from 'protobufjs/google/protobuf/descriptor.json' with { type: 'json' };
import { BCL, GOOGLE, GOOGLE_OPTIONS } from './built-in-sources.js';
import type { Descriptor, ProtoFile } from './descriptor.js';
import { parseFile } from './grammar.js';

/** Files of one code generator's settings. These change with its releases and do not bear on the wire. */
const EMPTY = /^google\/protobuf\/\w+_features\.proto$|^protobuf-net\/protogen\.proto$/;

/** The file that an import means when the caller has none of that name. */
export function builtInFile(name: string): ProtoFile | undefined {
  const file = { name, builtIn: true };
  if (name === 'google/protobuf/descriptor.proto') {
    return { ...file, edition: 'proto2', root: descriptor as Descriptor, imports: [] };
  }
  if (EMPTY.test(name)) return { ...file, ...parseFile('') };
  if (/(?:^|\/)bcl\.proto$/.test(name)) return { ...file, ...parseFile(BCL) };
  const [, path = '', folder = ''] = /^google\/(([\w/]+)\/\w+)\.proto$/.exec(name) ?? [];
  const source = GOOGLE[path] ?? GOOGLE_OPTIONS[path];
  if (source === undefined) return undefined;
  const syntax = path === 'protobuf/compiler/plugin' ? 'proto2' : 'proto3';
  const head = `syntax = "${syntax}"; package google.${folder.replace('/', '.')};`;
  return { ...file, ...parseFile(head + source), unlisted: path in GOOGLE_OPTIONS };
}
