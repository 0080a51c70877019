import type { Thread } from '@byteloom/core/plugin';
import type { Request } from '../task/request.js';
import type { Envelope } from './envelope.js';
import type { Thrown } from './errors.js';

export interface Setup {
  byteloom: 'setup';
  /** The thread's number in its pool. */
  number: number;
  identity: Thread;
  slots: SharedArrayBuffer;
  channel: SharedArrayBuffer;
  idCounter: BigInt64Array;
  timeOrigin: number;
  startTimeout: number;
  /** The task module, unless the worker's file brings its own. */
  url: string | undefined;
  /** Whether modules are files of their own. In a bundle, a module's URL may be that of the whole application. */
  unbundled: boolean;
  /** Whether the thread runs one long task and takes no others. */
  dedicated: boolean;
}

/** A value in `envelope`, or an error. */
export interface Outcome {
  envelope?: Envelope;
  thrown?: Thrown;
}

/** The fields of a Request, with tasks named by id. */
export type ChildRequest = Omit<Request<number>, `parse${string}`>;

export type ToWorker =
  | Setup
  | { byteloom: 'wake' | 'stop' }
  | { byteloom: 'name'; name: string }
  | { byteloom: 'buffer'; id: number; buffer: SharedArrayBuffer }
  | { byteloom: 'drop' | 'cancel'; id: number }
  | { byteloom: 'run'; slot: number; envelope?: Envelope }
  | { byteloom: 'progress'; id: number; envelope: Envelope }
  /** A child has settled, or a wait is over. */
  | ({ byteloom: 'settled'; id: number } & Outcome);

/** What a task asks about its children. */
export type ChildMessage = { parent: number; id: number } & (
  | ({ byteloom: 'submit'; name: string; request: ChildRequest; progress: boolean } & Outcome)
  | { byteloom: 'wait'; request: ChildRequest | undefined }
  | { byteloom: 'cancel'; timeout: number | undefined }
  /** Someone awaits the child; they have received its failure. */
  | { byteloom: 'handled' | 'seen' }
);

export type FromWorker =
  | ChildMessage
  /** Its file has called `serve`; it has its tasks; there is a report in its channel. */
  | { byteloom: 'serving' | 'ready' | 'reported' }
  | { byteloom: 'unloadable'; thrown: Thrown }
  | { byteloom: 'report'; report: Float64Array }
  | ({ byteloom: 'ended'; key: number; start: number; end: number } & Outcome)
  | { byteloom: 'progress'; id: number; envelope: Envelope };

export const envelopeOf = (message: object): Envelope | undefined => (message as Outcome).envelope;
