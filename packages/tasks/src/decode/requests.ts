// What the pool's own thread asks of a worker in order to decode with a codec of the task module.
import type { Table } from '@byteloom/core';
import type { StreamPlace } from '@byteloom/core/plugin';
import type { Envelope } from '../messages/envelope.js';
import type { Thrown } from '../messages/errors.js';

/** The name of the built-in task. No identifier is spelt so. */
export const DECODE_TASK = 'byteloom:decode';

/** Neighbouring parts have this many bytes in common, and both look for the cut between them there. */
export const OVERLAP = 1 << 15;

/** What all the requests of one call have in common. It travels as JSON in shared memory. */
export interface DecodeTarget {
  readonly codec: string;
  readonly columns: readonly string[] | undefined;
}

/** The start of the input, from which any worker learns how to read a part. */
export type Head = readonly [bytes: Uint8Array, ended: boolean];

/**
 * Each kind of request, with its reply. The usual ones are small enough to need no message, so a worker can go from one
 * to the next while the pool's own thread is busy. After `bytes`, the rest of their buffer is room for the columns.
 */
export interface Requests {
  /** Where the rows start: `false` if they cannot be cut, and nothing if the head is too short to tell. */
  open(head: Head): StreamPlace | false | undefined;
  /** The rows between the cuts that the overlaps suggest. `start` is given if it is known. */
  guessed(
    head: Head,
    bytes: Uint8Array,
    base: number,
    start: number | undefined,
    last: boolean,
  ): { start: number; end: number; lines: number; table: Table } | undefined;
  /** The whole rows from a known place, and the fault after them if there is one. */
  exact(
    head: Head,
    bytes: Uint8Array,
    place: StreamPlace,
    ended: boolean,
  ): { tables: Table[]; place: StreamPlace; thrown?: Thrown };
  table(bytes: Uint8Array): Table;
  /** Runs the codec's own `decodeStream`, in turns with the other end of the port. */
  stream(port: MessagePort, batchRows: number): Promise<void>;
}

/** What a streaming worker is told: a chunk, that there are no more, to go on after a batch, or to give up. */
export type StreamCommand = Uint8Array | 'end' | 'next' | 'stop';

/** What it answers: a batch, or that it needs a chunk. */
export type StreamAnswer = Envelope | 'chunk';
