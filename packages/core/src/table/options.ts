import { checkOptionNames } from '../near-miss.js';

const NAMES = ['shared', 'allocate', 'columns', 'batchRows'];

/** Refuses a slip in the name of an option of tables, their memory or their streams. */
export function checkTableOptions(options: object | undefined): void {
  if (options) checkOptionNames(options, NAMES);
}
