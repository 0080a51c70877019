// The worker entry under Node. Its types are those of ../worker.ts.
import { serveOn } from '../worker/serve.js';
import { nodePort } from './port.js';

export function serve(tasks: object): void {
  serveOn(nodePort(), tasks ?? {});
}
