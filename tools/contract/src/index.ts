export { ALL_CONTAINERS, ALL_LEAVES, recordSchemas, type SchemaProfile } from './schemas.js';
export { describeContract, type Contract } from './suite.js';
export { collect, comparable, cut, damages, embed, outcome, rowsOf } from './support.js';
export { valuesOf, type ValueOverride } from './values.js';
