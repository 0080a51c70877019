import { parentPort, type TransferListItem } from 'node:worker_threads';
import type { Port } from '../worker/reporter.js';

export function nodePort(): Port | undefined {
  const port = parentPort;
  if (!port) return undefined;
  return {
    post: (message, transfer) => port.postMessage(message, transfer as TransferListItem[]),
    listen(listener) {
      port.on('message', listener).on('messageerror', (error) => {
        throw error;
      });
    },
    onExit: (callback) => void process.on('exit', callback),
    exit: () => process.exit(),
  };
}
