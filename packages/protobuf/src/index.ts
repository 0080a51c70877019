export { protobuf, type ProtobufOptions } from './format.js';
export { canOmit } from './model/omission.js';
export { printProto } from './print/print.js';
export { parseProto, type ParseProtoOptions } from './proto/parse.js';
