// Counts the arrays that survive a collection while the addon's work is pending, and after it.
import { toShared } from '@byteloom/core';
import { setImmediate } from 'node:timers/promises';
import { loadAddon } from '../dist/native/addon.js';

function start() {
  const arrays = [Float64Array, Int16Array, Uint16Array].map((type) => toShared(new type(100_000)));
  return [arrays.map((array) => new WeakRef(array)), loadAddon(process.argv[2]).delayPerMile(...arrays)];
}

function countAlive() {
  globalThis.gc();
  return references.filter((reference) => reference.deref()).length;
}

// A WeakRef holds its target until the callback that made it ends. Two immediates run back to back, so the addon
// cannot complete between them.
let references, done;
const [, during] = await Promise.all([
  setImmediate().then(() => void ([references, done] = start())),
  setImmediate().then(countAlive),
]);
await done;
await setImmediate();
console.log(JSON.stringify({ during, after: countAlive() }));
