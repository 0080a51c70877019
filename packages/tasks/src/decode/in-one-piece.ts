// Streaming an input that cannot be cut at rows: one task runs the codec's own stream, and is fed through a port.
import type { Table } from '@byteloom/core';
import { unpack } from '../wire/parcel.js';
import type { Call } from './call.js';
import type { Head, StreamAnswer, StreamOrder } from './requests.js';

/** `park` says whether the task is waiting for this thread, in which case it must not keep the process alive. */
export async function* streamInOnePiece(
  call: Call,
  head: Head,
  batchRows: number,
  park: (parked: boolean) => void,
): AsyncGenerator<Table, void> {
  const { port1: port, port2 } = new MessageChannel();
  let unread: Uint8Array | undefined = head[0];
  let answered: ((answer?: StreamAnswer) => void) | undefined;
  let [parked, over] = [false, false];
  const setParked = (now: boolean) => void (now !== parked && park((parked = now)));
  const task = call.request('stream', port2, batchRows);

  function onOver(): void {
    over = true;
    setParked(false);
    answered?.();
    // If the task was only asked to stop, this is what makes it.
    port.postMessage('stop' satisfies StreamOrder);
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
    let order: StreamOrder = 'next';
    if (answer !== 'chunk') yield unpack(answer) as Table;
    // A copy, as posting a view would clone all of its buffer.
    else [order, unread] = [(unread ?? (await call.read()))?.slice() ?? 'end', undefined];
    setParked(false);
    port.postMessage(order);
  }
  await task;
}
