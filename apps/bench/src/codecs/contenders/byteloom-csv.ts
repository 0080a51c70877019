import { csv } from '@byteloom/csv';
import { operationsOf, type Adapter } from './byteloom.js';

export const adapter: Adapter = () => (data) => operationsOf(csv.codec(data.schema));
