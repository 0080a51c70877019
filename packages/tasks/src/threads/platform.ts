import type { ToWorker } from '../messages/protocol.js';
import type { WorkerFactory } from '../types.js';

export const HOW_TO_START =
  'With a bundler, pass createPool a function that returns a Worker whose file calls serve(tasks) from ' +
  "'@byteloom/tasks/worker'.";

export interface WorkerEvents {
  message(message: unknown): void;
  /** Called once, when the thread runs no more code, with the reason if it is known. */
  exit(cause: unknown): void;
}

export interface WorkerLink {
  post(message: ToWorker, transfer?: Transferable[]): void;
  /** Whether the worker keeps the process alive. At first it does not. */
  keepAlive(on: boolean): void;
  /** `reason` becomes the cause of the exit. */
  terminate(reason?: unknown): void;
}

/** The part of a pool's settings that says how many threads to start, and how. */
export interface ThreadSettings {
  readonly platform: Platform;
  readonly factory: WorkerFactory | undefined;
  /** The task module, unless there is a factory. */
  readonly url: string | undefined;
  readonly unbundled: boolean;
  readonly min: number;
  readonly max: number;
  readonly idleTimeout: number;
  readonly startTimeout: number;
}

/** What differs between Node and browsers. */
export interface Platform {
  readonly cores: number;
  /** Whether a task module given by URL means that other modules are files of their own too. */
  readonly unbundled: boolean;
  /** The URL of a module that the user named by a string. */
  resolve(module: string): string;
  /** Starts the factory's worker, or else one that imports the task module. */
  spawn(factory: WorkerFactory | undefined, events: WorkerEvents): WorkerLink;
  /** Adds or removes a call to make when the program is about to end by itself. */
  beforeExit?(callback: () => void, on: boolean): void;
}
