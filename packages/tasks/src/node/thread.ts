// What a worker runs when the pool was given a module's URL.
import { serveOn } from '../worker/serve.js';
import { nodePort } from './port.js';
import { registerTsx } from './tsx.js';

// Node gives a worker from a data: URL none, and a module that asks whether it is the main one expects a string.
process.argv[1] ??= '[worker]';

// A JavaScript module needs no tsx, and a TypeScript one fails with an error of its own.
await registerTsx().catch(() => {});
serveOn(nodePort());
