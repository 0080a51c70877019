export * from './data.js';
export { describeContract, type Contract } from './suite.js';
export { itHasCodeVersion } from './code-version.js';
export { loadGenerated } from './modules.js';
