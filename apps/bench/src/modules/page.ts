// The script of a page that holds one case. chromium.ts serves it, with the files that it asks for.
import { compileFunction } from '@byteloom/core/plugin';
import type { Source } from '../codecs/data.js';
import { planOf } from '../plan.js';
import type { Reply, Request } from '../turns/protocol.js';
import { serve } from '../turns/serve.js';
import { speedGroups, type Loader, type PeerLoader } from './speed.js';

const source: Source = {
  json: async (file) => (await fetch(`/json/${file}`)).json(),
  fixtures() {
    throw new Error('The map tiles are not available in a browser.');
  },
  async cached(key) {
    const parts = (await (await fetch(`/cached/${key}`)).json()) as string[];
    return parts.map((part) => Uint8Array.from(atob(part), (char) => char.charCodeAt(0)));
  },
};

/** Answers requests for the cases of `speedGroups`. */
export function start(load: Loader, loadPeer: PeerLoader): (request: Request) => Promise<Reply> {
  const { cases } = planOf(speedGroups(source, load, loadPeer));
  const answer = serve(cases);
  const canCompile = compileFunction('probe', '', () => {}) !== undefined;
  return async (request) => {
    // A debugger's own call may evaluate code whatever the policy says, so the work is left to a later task.
    await new Promise((resolve) => setTimeout(resolve));
    const isStrict = cases.some(({ id, noEval }) => noEval && id === request.argument);
    return isStrict && canCompile ? { error: 'the page may evaluate code' } : answer(request);
  };
}
