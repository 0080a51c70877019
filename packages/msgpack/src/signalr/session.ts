import { ByteloomError } from '@byteloom/core';
import { checkOptionNames } from '@byteloom/core/plugin';
import { ERROR, type Logger } from './messages.js';
import { Methods, type HubOptions, type Method } from './methods.js';
import { Pending } from './pending.js';
import { ValueCoders } from './values.js';

const SIDES = ['server', 'client'];

const shared = (problem: string) =>
  new ByteloomError('conflict', problem, { advice: 'Call hubProtocol() once for each connection.' });

/** What reading and writing share: the methods, and which of them each open id belongs to. */
export class Session {
  readonly coders: ValueCoders;
  readonly server: Methods;
  readonly client: Methods;
  /** Stands for every method that is not declared. */
  readonly undeclared: Method;
  /** The client's calls, and its streams apart from them, so that lost calls never push out a long stream. */
  readonly calls = new Pending<Method>();
  readonly streams = new Pending<Method>();
  readonly uploads = new Pending<{ method: Method; index: number }>();
  /** The server's calls that await a result, each with its method, or with the reason why it was refused. */
  readonly requests = new Pending<Method | string>();
  /** The last that the client passed. It passes none for writing. */
  logger: Logger | undefined;
  /** The client ignores messages while it resumes a connection, and the server then sends them again. */
  hasResumed = false;
  /** How many connections were built on this protocol. Each writes one ping, and keeps it. */
  connections = 0;

  constructor(hub: HubOptions) {
    checkOptionNames(hub, SIDES);
    const { server, client, ...options } = hub;
    this.coders = new ValueCoders(options);
    this.server = new Methods('server', server, this.coders);
    this.client = new Methods('client', client, this.coders);
    this.undeclared = { name: '', args: undefined, result: this.coders.untyped, uploads: undefined };
  }

  /** Refuses an id that another connection has open, as their replies could not be told apart. */
  checkUnused(id: string): void {
    if (this.connections < 2 || !(this.calls.get(id) ?? this.streams.get(id) ?? this.uploads.get(id))) return;
    throw shared('another connection has a call open on this protocol');
  }

  /** The method of a reply whose id is not open. */
  methodOfEnded(id: string): Method {
    const method = this.hasResumed ? (this.calls.ended(id) ?? this.streams.ended(id)) : undefined;
    if (method) return method;
    if (this.connections > 1 && !this.server.isEmpty) throw shared('another connection may have ended this call');
    const mayHaveKnown = (pending: Pending<Method>) => pending.hasDropped || (this.hasResumed && pending.hasEndedMany);
    if (!mayHaveKnown(this.calls) && !mayHaveKnown(this.streams)) return this.undeclared;
    throw new ByteloomError('limit', 'the type of this reply is no longer known', {
      advice: 'Its connection closed, or too many later calls were open at once.',
    });
  }

  close(): void {
    for (const pending of [this.calls, this.streams, this.uploads, this.requests]) pending.drop();
  }

  logError(message: string): void {
    this.logger?.log(ERROR, message);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
