import { restoreNodeBuffer } from '../common/host.js';
import type { Job } from '../graph/job.js';
import { hold } from '../memory/buffers.js';
import { MAX_TOKENS, ValueWriter } from '../memory/values.js';
import { pack, receive, uncloneable, type Envelope } from '../messages/envelope.js';
import type { BufferRegistry } from './buffer-registry.js';

/** Fixes a job's arguments as they are at submission: as tokens for its slot if they fit, or else in an envelope. */
export class Arguments {
  readonly #tokens = new Float64Array(MAX_TOKENS);
  readonly #writer: ValueWriter;
  #pins: unknown[] | undefined;
  #job: Job | undefined;

  constructor(buffers: BufferRegistry) {
    this.#writer = new ValueWriter(this.#tokens, (buffer, view) => {
      const posted = buffers.share(buffer, view);
      if (!posted) return 0;
      hold(buffer, this.#job);
      if (!this.#pins) this.#pins = [posted];
      else if (this.#pins[0] !== posted) this.#pins.push(posted);
      return posted.id;
    });
  }

  capture(job: Job, args: readonly unknown[], transfer: readonly object[] | undefined): void {
    try {
      if (transfer === undefined && this.#writeTokens(job, args)) return;
      const envelope = pack(args, transfer, job);
      job.args = receive(structuredClone(envelope, { transfer: envelope.transfer }));
    } catch (error) {
      throw uncloneable('the arguments', error);
    }
  }

  /** Takes arguments that a worker has cloned already. */
  adopt(job: Job, envelope: Envelope): void {
    envelope.nodeBuffers?.forEach(restoreNodeBuffer);
    if (envelope.transfer.length > 0 || !this.#writeTokens(job, envelope.value as unknown[])) job.args = envelope;
  }

  #writeTokens(job: Job, args: readonly unknown[]): boolean {
    const writer = this.#writer;
    const tokens = this.#tokens;
    writer.begin(0);
    this.#pins = undefined;
    this.#job = job;
    const fits = writer.writeList(args);
    if (fits) {
      const copy = new Array<number>(writer.at);
      for (let index = 0; index < copy.length; index++) copy[index] = tokens[index]!;
      job.args = copy;
      job.pins = this.#pins;
    }
    this.#pins = this.#job = undefined;
    return fits;
  }
}
