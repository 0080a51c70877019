// What a Web Worker runs when the pool was given a module's URL.
import { serveOn } from '../worker/serve.js';
import { webPort } from './port.js';

serveOn(webPort());
