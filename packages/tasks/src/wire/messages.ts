import type { Thread } from '@byteloom/core/plugin';
import type { Request } from '../request.js';
import type { Thrown } from './errors.js';
import type { Parcel } from './parcel.js';

export interface Setup {
  byteloom: 'setup';
  /** The thread's number in its pool. */
  number: number;
  identity: Thread;
  board: SharedArrayBuffer;
  desk: SharedArrayBuffer;
  idCounter: BigInt64Array<SharedArrayBuffer>;
  timeOrigin: number;
  /** The task module, unless the worker's file brings its own. */
  url: string | undefined;
  /** Whether modules are files of their own. In a bundle, a module's URL may be that of the whole application. */
  unbundled: boolean;
  /** Whether the thread runs one long task and takes no others. */
  dedicated: boolean;
}

/** A value in `parcel`, or an error. */
export interface Outcome {
  parcel?: Parcel;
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
  | { byteloom: 'run'; slot: number; parcel?: Parcel }
  | { byteloom: 'progress'; id: number; parcel: Parcel }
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
  | { byteloom: 'ready' | 'bell' }
  | { byteloom: 'unloadable'; thrown: Thrown }
  | { byteloom: 'report'; report: Float64Array }
  | ({ byteloom: 'ended'; key: number; start: number; end: number } & Outcome)
  | { byteloom: 'progress'; id: number; parcel: Parcel };

export const parcelOf = (message: object): Parcel | undefined => (message as Outcome).parcel;
