export { Extension, type ExtensionHandler } from './extension.js';
export { msgpack } from './format.js';
export type { MsgpackOptions } from './options.js';
