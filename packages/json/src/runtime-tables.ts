// What a module that was generated with tables imports.
export * from './runtime.js';
export { build } from './tables.js';
