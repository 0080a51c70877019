import { webPort } from './web/port.js';
import { serveOn } from './worker/serve.js';

/** Makes this worker run the functions in `tasks` for the pool whose factory started it. */
export function serve(tasks: object): void {
  serveOn(webPort(), tasks ?? {});
}
