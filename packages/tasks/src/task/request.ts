import { ByteloomError } from '@byteloom/core';
import { checkChoice } from '@byteloom/core/plugin';
import { checkArray, checkType, expected } from '../common/checks.js';
import { levelOf, PRIORITIES } from '../common/levels.js';
import { checkTime } from '../common/timing.js';
import { addRanges, type Holder } from '../memory/buffers.js';
import type { SubmitOptions, TaskHandle } from '../types.js';

const OPTIONS = 'in out name qos delay interval queue priority long signal transfer onProgress'.split(' ');
const NONE: never[] = [];

export const foreignHandle = (): ByteloomError =>
  new ByteloomError('argument', 'a task can depend only on tasks from the same pool and the same parent', {
    advice: 'Await other tasks and promises before submitting. A repeating task cannot be a dependency.',
  });

/** The options of one submission, checked. Ranges are triples of memory space, start and end. */
export class Request<Handle = TaskHandle> {
  reads: number[] = NONE;
  writes: number[] = NONE;
  after: Handle[] = NONE;
  level: number;
  label: string | undefined = undefined;
  delay = 0;
  queue: string | undefined = undefined;
  priority = 1;
  long = false;

  constructor(level: number) {
    this.level = level;
  }

  /** Reads `out` first, so that readers of the output learn of a task that is refused for another option. */
  parse(options: SubmitOptions, holder: Holder): void {
    if (checkType('options', options, 'object').out !== undefined) {
      this.writes = [];
      for (const item of checkArray('out', options.out)) addRanges(this.writes, item, true, holder);
    }
    if (options.in !== undefined) this.parseInputs('in', options.in, holder);
    for (const key in options) {
      const value: unknown = options[key as keyof SubmitOptions];
      if (key !== 'in' && key !== 'out' && value !== undefined) this.#parseOption(key, value);
    }
    if (options.priority !== undefined && this.queue === undefined) {
      const advice = 'Give a queue too, or use qos to rank tasks across the pool.';
      throw new ByteloomError('argument', 'priority applies only within a queue', { advice });
    }
  }

  parseInputs(name: string, items: SubmitOptions['in'], holder?: Holder): void {
    this.reads = [];
    for (const item of checkArray(name, items)) {
      if (ArrayBuffer.isView(item) || typeof (item as TaskHandle)?.then !== 'function') {
        addRanges(this.reads, item, false, holder);
      } else if (this.after === NONE) this.after = [item as Handle];
      else this.after.push(item as Handle);
    }
  }

  #parseOption(key: string, value: unknown): void {
    switch (checkChoice('an option', key, OPTIONS)) {
      case 'name':
        this.label = checkType(key, value as string, 'string');
        break;
      case 'qos':
        if (value !== 'inherit') this.level = levelOf(value);
        break;
      case 'delay':
        this.delay = checkTime(key, value);
        break;
      case 'interval':
        throw new ByteloomError('argument', 'only pool.submit takes an interval');
      case 'queue':
        this.queue = checkType(key, value as string, 'string');
        break;
      case 'priority':
        this.priority = PRIORITIES.indexOf(checkChoice(key, value, PRIORITIES));
        break;
      case 'long':
        this.long = checkType(key, value as boolean, 'boolean');
        break;
      case 'signal':
        if (typeof (value as AbortSignal)?.aborted !== 'boolean') throw expected(key, 'an AbortSignal', value);
        break;
      case 'onProgress':
        checkType(key, value, 'function');
    }
  }
}
