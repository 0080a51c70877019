import type { Job } from '../graph/job.js';
import { MAX_TOKENS, ValueWriter } from '../ring/values.js';
import { hold } from '../wire/memory.js';
import { pack, receive, uncloneable, type Parcel } from '../wire/parcel.js';
import type { Buffers } from './buffers.js';

/** Fixes a job's arguments as they are at submission: as tokens for its slot if they fit, and otherwise as a parcel. */
export class Arguments {
  private readonly tokens = new Float64Array(MAX_TOKENS);
  private readonly writer: ValueWriter;
  private pins: unknown[] | undefined;
  private job: Job | undefined;

  constructor(buffers: Buffers) {
    this.writer = new ValueWriter(this.tokens, (buffer, view) => {
      const posted = buffers.share(buffer, view);
      if (!posted) return 0;
      hold(buffer, this.job);
      if (!this.pins) this.pins = [posted];
      else if (this.pins[0] !== posted) this.pins.push(posted);
      return posted.id;
    });
  }

  capture(job: Job, args: readonly unknown[], transfer: readonly object[] | undefined): void {
    try {
      if (transfer === undefined && this.inline(job, args)) return;
      const parcel = pack(args, transfer, job);
      job.args = receive(structuredClone(parcel, { transfer: parcel.transfer }));
    } catch (error) {
      throw uncloneable('the arguments', error);
    }
  }

  /** Takes arguments that a worker has cloned already. */
  adopt(job: Job, parcel: Parcel): void {
    if (parcel.transfer.length > 0 || !this.inline(job, parcel.value as unknown[])) job.args = parcel;
  }

  private inline(job: Job, args: readonly unknown[]): boolean {
    const { writer, tokens } = this;
    writer.begin(0);
    this.pins = undefined;
    this.job = job;
    const fits = writer.writeList(args);
    if (fits) {
      const copy = new Array<number>(writer.at);
      for (let index = 0; index < copy.length; index++) copy[index] = tokens[index]!;
      job.args = copy;
      job.pins = this.pins;
    }
    this.pins = this.job = undefined;
    return fits;
  }
}
