export * from './data.js';
export { describeContract, type Contract } from './suite.js';
