export { protobuf } from './format.js';
export type { ProtobufHints } from './model/hints.js';
export { canOmit } from './model/omission.js';
export type { ProtobufOptions } from './options.js';
export { printProto } from './print/print.js';
export { parseProto, type ParseProtoOptions } from './proto/parse.js';
