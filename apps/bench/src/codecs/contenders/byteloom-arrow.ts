import { arrow } from '@byteloom/arrow';
import { operationsOf, type Adapter } from './byteloom.js';

export const adapter: Adapter = () => (data) => {
  const codec = arrow.codec(data.schema);
  return { ...operationsOf(codec), toView: (bytes) => codec.decodeTable(bytes, { copy: false }) };
};
