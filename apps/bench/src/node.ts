export { BASELINE, packageFolder } from './node/paths.js';
export { localRunPaths, readRun } from './node/store.js';
