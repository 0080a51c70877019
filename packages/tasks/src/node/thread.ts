// What a worker runs when the pool was given a module's URL.
import { serveOn } from '../worker/serve.js';
import { nodePort } from './port.js';

serveOn(nodePort());
