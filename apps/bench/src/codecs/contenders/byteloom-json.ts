import { json } from '@byteloom/json';
import { operationsOf, type Adapter } from './byteloom.js';

export const adapter: Adapter = () => (data) => operationsOf(json.codec(data.schema));
