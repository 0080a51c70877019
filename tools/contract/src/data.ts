// Everything but the suite, for programs that run outside vitest.
export { ALL_CONTAINERS, ALL_LEAVES, recordSchemas, type SchemaProfile } from './schemas.js';
export { collect, comparable, cut, damages, embed, outcome, rowsOf } from './support.js';
export { valuesOf, type ValueOverride } from './values.js';
