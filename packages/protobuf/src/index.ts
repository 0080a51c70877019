export { protobuf, type ProtobufOptions } from './format.js';
