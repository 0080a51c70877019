import { parentPort, type TransferListItem } from 'node:worker_threads';
import type { Port } from '../worker/reporter.js';

/** Node holds a worker's next write until the owner has acknowledged the last, which an exiting owner never does. */
function writeAtOnce(stream: NodeJS.WriteStream): void {
  const write = stream._writev;
  if (!write) return;
  stream._writev = (chunks, done) => {
    write.call(stream, chunks, () => {});
    done();
  };
}

export function nodePort(): Port | undefined {
  const port = parentPort;
  if (!port) return undefined;
  return {
    post: (message, transfer) => port.postMessage(message, transfer as TransferListItem[]),
    listen(listener) {
      [process.stdout, process.stderr].forEach(writeAtOnce);
      port.on('message', listener).on('messageerror', (error) => {
        throw error;
      });
    },
    onExit: (callback) => void process.on('exit', callback),
    onStall(callback) {
      port.unref();
      process.once('beforeExit', callback);
      return () => {
        process.off('beforeExit', callback);
        port.ref();
      };
    },
    exit: () => process.exit(),
  };
}
