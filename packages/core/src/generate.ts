// For tools that write codecs out as source, as `byteloom generate` does.
export { generateCodec, type CodecSource, type GenerateOptions } from './modules/write.js';
