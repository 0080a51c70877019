import { ByteloomError } from '@byteloom/core';
import { DEFAULT_LEVEL } from '../common/levels.js';
import { after, checkTime, now } from '../common/timing.js';
import { Failure } from '../graph/failure.js';
import { Job, RUNNING, type Driver } from '../graph/job.js';
import type { Scope } from '../graph/scope.js';
import { holdEach } from '../memory/buffers.js';
import { Request } from '../task/request.js';
import type { SubmitOptions } from '../types.js';
import { cancelOnAbort, type Submitter } from './submitter.js';

/** Submits a task again and again, at a fixed rate. Runs never overlap, and missed ones are not made up for. */
class Repeater implements Driver {
  readonly silent = true;
  #current: Job | undefined;
  #clear: (() => void) | undefined;
  readonly #options: SubmitOptions;
  readonly #submit: () => Job;

  constructor(options: SubmitOptions, submit: () => Job) {
    this.#options = options;
    this.#submit = submit;
  }

  start(series: Job): void {
    const { delay, interval } = this.#options;
    series.scope.scheduler.started(series, now());
    this.#schedule(series, now() + (delay ?? interval!));
  }

  withdraw(): boolean {
    this.#clear?.();
    return !this.#current;
  }

  interrupt(series: Job, timeout: number | undefined): boolean {
    series.scope.scheduler.cancel(this.#current!, undefined, timeout);
    return true;
  }

  #schedule(series: Job, due: number): void {
    const ended = (failure?: Failure) => {
      this.#current = undefined;
      if (series.phase !== RUNNING) return;
      if (failure || series.cancelled) series.scope.scheduler.finish(series, undefined, failure);
      else this.#schedule(series, Math.max(due + this.#options.interval!, now()));
    };
    this.#clear = after(Math.max(0, due - now()), () => {
      this.#current = this.#submit();
      this.#current.promise().then(
        () => ended(),
        (error) => ended(new Failure(error, series.id)),
      );
    });
  }
}

/** The series lives in `timers`, where `wait` does not see it. Each run is an ordinary job in `scope`. */
export function repeat(
  submitter: Submitter,
  [scope, timers]: [Scope, Scope],
  name: string,
  args: readonly unknown[],
  options: SubmitOptions,
): Job {
  const each = { ...options, interval: undefined, delay: undefined, signal: undefined };
  const driver = new Repeater({ ...options }, () => submitter.submit(scope, name, args, each));
  const series = new Job(submitter.ids.next(), options.name ?? name, DEFAULT_LEVEL, timers, driver);
  try {
    const request = new Request(DEFAULT_LEVEL);
    request.parse({ ...options, interval: undefined }, series);
    if (Array.isArray(args)) holdEach(args, series);
    series.level = request.level;
    checkTime('interval', options.interval);
    if (options.transfer) throw new ByteloomError('argument', 'a repeating task cannot transfer its arguments');
    submitter.checkOpen();
    if (options.signal) cancelOnAbort(series, options.signal);
  } catch (error) {
    series.failure = new Failure(error, series.id);
  }
  timers.scheduler.add(series, new Request(DEFAULT_LEVEL));
  return series;
}
