// Streaming an input that cannot be cut at rows: one task runs the codec's own stream, and is fed through a port.
import type { Table } from '@byteloom/core';
import { unpack } from '../messages/envelope.js';
import type { DecodeCall } from './call.js';
import type { Head, StreamAnswer, StreamCommand } from './requests.js';

/** `park` says whether the task is waiting for this thread, in which case it must not keep the process alive. */
export async function* streamSerially(
  call: DecodeCall,
  head: Head,
  batchRows: number,
  park: (parked: boolean) => void,
): AsyncGenerator<Table, void> {
  const { port1: port, port2 } = new MessageChannel();
  let unread: Uint8Array | undefined = head[0];
  let answered: ((answer?: StreamAnswer) => void) | undefined;
  let parked = false;
  let over = false;
  function setParked(now: boolean): void {
    if (now !== parked) park(now);
    parked = now;
  }
  const task = call.request('stream', port2, batchRows);

  function onOver(): void {
    over = true;
    setParked(false);
    answered?.();
    // If the task was only asked to stop, this is what makes it.
    port.postMessage('stop' satisfies StreamCommand);
    port.close();
  }
  task.then(onOver, onOver);

  while (!over) {
    const answer = await new Promise<StreamAnswer | undefined>((resolve) => {
      answered = resolve;
      port.onmessage = ({ data }) => resolve(data);
    });
    port.onmessage = null;
    if (!answer) break;
    setParked(!over);
    let command: StreamCommand = 'next';
    if (answer !== 'chunk') yield unpack(answer) as Table;
    else {
      // A copy, as posting a view would clone all of its buffer.
      command = (unread ?? (await call.read()))?.slice() ?? 'end';
      unread = undefined;
    }
    setParked(false);
    port.postMessage(command);
  }
  await task;
}
