/** Whether source text is a .proto file. Any other is taken for C#. */
export const isProto = (source: string): boolean =>
  /^\s*((syntax|edition)\s*=\s*["']|message\s+\w+\s*\{)/m.test(source);

/** The name of the format that a source's types are most likely stored in. */
export function likelyFormat(source: string): string {
  if (isProto(source)) return 'protobuf';
  if (/\bMessagePackObject\b/.test(source)) return 'msgpack';
  return /\bProtoContract\b/.test(source) ? 'protobuf' : 'csharp';
}
