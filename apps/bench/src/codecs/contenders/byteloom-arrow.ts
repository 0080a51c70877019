import { arrow } from '@byteloom/arrow';
import { operationsOf, type Adapter } from './byteloom.js';

export const adapter: Adapter = () => (data) => operationsOf(arrow.codec(data.schema));
