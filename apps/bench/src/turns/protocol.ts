import type { FirstCall } from '../measure.js';

/** What a contender can be asked. Times are milliseconds. */
export interface Requests {
  /** Opens a case by its id, and checks its first call. */
  open(id: string): Promise<FirstCall>;
  warmUp(time: number): Promise<void>;
  /** Calls the case for about this long, and gives the time of one call. */
  turn(time: number): Promise<number>;
}

export interface Request {
  name: keyof Requests;
  argument: string | number;
}

export type Reply = { value: unknown } | { error: string };

/** A process or a worker that holds one case, and answers one request at a time. */
export interface Channel {
  /** Rejects if the other end has died. */
  ask(request: Request): Promise<Reply>;
  stop(): unknown;
}

/** Makes a request, and gives its answer or throws its error. */
export async function ask<Name extends keyof Requests>(
  channel: Channel,
  name: Name,
  argument: Parameters<Requests[Name]>[0],
): Promise<Awaited<ReturnType<Requests[Name]>>> {
  const reply = await channel.ask({ name, argument });
  if ('error' in reply) throw new Error(reply.error);
  return reply.value as Awaited<ReturnType<Requests[Name]>>;
}
