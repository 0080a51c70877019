import type { ByteInput, Schema } from '@byteloom/core';
import { checkOptionNames } from '@byteloom/core/plugin';
import type { ProtoFile } from './descriptor.js';
import { withImports } from './imports.js';
import { readProtoFile } from './read-file.js';
import { IMPORT_OPTIONS, toSchemas, type ImportOptions } from './to-schemas.js';

/** The options of `parseProto`. */
export interface ParseProtoOptions extends ImportOptions {
  /** The files that the source imports, by the path in each `import`. Google's and protobuf-net's are built in. */
  imports?: Readonly<Record<string, string | ByteInput>>;
}

/** The messages and enums of a .proto file and its imports, by full name. */
export function parseProto(source: string | ByteInput, options: ParseProtoOptions = {}): Record<string, Schema> {
  checkOptionNames(options, ['imports', ...IMPORT_OPTIONS]);
  const { imports = {} } = options;
  const read = new Map<string, ProtoFile>();
  function find(path: string): ProtoFile | undefined {
    if (!read.has(path) && Object.hasOwn(imports, path)) read.set(path, readProtoFile(path, imports[path]!));
    return read.get(path);
  }
  const advice = "Pass its text under the imports option, or use loadProto from '@byteloom/protobuf/node'.";
  return toSchemas(withImports([readProtoFile('the .proto text', source)], { find, advice }), options);
}
