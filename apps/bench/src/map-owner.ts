// The worker of the cross-thread comparison: it owns a Map and answers messages about it.
import { parentPort } from 'node:worker_threads';

const map = new Map<number, number>();

parentPort!.on('message', (message: number | [number, number]) => {
  if (typeof message === 'number') parentPort!.postMessage(map.get(message));
  else map.set(...message);
});
