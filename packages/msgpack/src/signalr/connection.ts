import type { Infer, Input, Schema, Table, TableOrRows } from '@byteloom/core';
import type { Projection } from '@byteloom/core/plugin';
import type { HubOptions } from './methods.js';
import { hubProtocol, type HubProtocol } from './protocol.js';
import { SPACER } from './write.js';

type SchemaOf<Type> = Extract<Type extends { schema: infer S } ? S : Type, Schema>;

type Columns<Type> = Type extends { columns: readonly (infer Name extends string)[] } ? Name : string;

/** What a declared type reads as. */
type Read<Type> = Type extends { table: infer Row }
  ? Table<Projection<SchemaOf<Row>, Columns<Type>>> | null
  : Infer<SchemaOf<Type>>;

/** What a declared type is written from. */
type Written<Type> = Type extends { table: infer Row } ? TableOrRows<SchemaOf<Row>> | null : Input<SchemaOf<Type>>;

/** An `IStreamResult` of @microsoft/signalr, such as its `Subject`. */
interface Stream<Item> {
  subscribe(subscriber: { next(item: Item): void; error(error: Error): void; complete(): void }): { dispose(): void };
}

type AllRead<Types> = Extract<{ -readonly [At in keyof Types]: Read<Types[At]> }, unknown[]>;
type AllWritten<Types> = Extract<{ -readonly [At in keyof Types]: Written<Types[At]> }, unknown[]>;
type AllStreams<Types> = Extract<{ -readonly [At in keyof Types]: Stream<Written<Types[At]>> }, unknown[]>;

type Arguments<Method> = Method extends { args: infer Args }
  ? [...AllWritten<Args>, ...(Method extends { uploads: infer Items } ? AllStreams<Items> : [])]
  : unknown[];

type Result<Method> = Method extends { result: infer Type } ? Read<Type> : unknown;

type Handler<Method> = (
  ...args: Method extends { args: infer Args } ? AllRead<Args> : unknown[]
) => Method extends { result: infer Type } ? Written<Type> | Promise<Written<Type>> : unknown;

type Streaming<Methods> = {
  [Name in keyof Methods]: Methods[Name] extends { stream: true } ? Name : never;
}[keyof Methods];

interface ServerCalls<Server> {
  invoke<Name extends Exclude<keyof Server, Streaming<Server>>>(
    name: Name,
    ...args: Arguments<Server[Name]>
  ): Promise<Result<Server[Name]>>;
  send<Name extends Exclude<keyof Server, Streaming<Server>>>(
    name: Name,
    ...args: Arguments<Server[Name]>
  ): Promise<void>;
  stream<Name extends Streaming<Server>>(name: Name, ...args: Arguments<Server[Name]>): Stream<Result<Server[Name]>>;
}

interface ClientCalls<Client> {
  on<Name extends keyof Client>(name: Name, handler: Handler<Client[Name]>): void;
  off<Name extends keyof Client>(name: Name, handler?: Handler<Client[Name]>): void;
}

type Replace<Connection, Calls> = Omit<Connection, keyof Calls> & Calls;

/**
 * A `HubConnection` whose `invoke`, `send` and `stream` take only the methods in `Hub['server']`, and whose `on` and
 * `off` take only those in `Hub['client']`. A side that is not declared stays untyped.
 */
export type TypedHubConnection<Connection, Hub extends HubOptions> = Replace<
  Connection,
  (Hub extends { server: infer Server } ? ServerCalls<Server> : object) &
    (Hub extends { client: infer Client } ? ClientCalls<Client> : object)
>;

type Call = (name: string, ...args: unknown[]) => unknown;

const isStream = (value: unknown) => typeof (value as Stream<unknown> | null)?.subscribe === 'function';

/**
 * Builds a connection on `hubProtocol(hub)`, typed so that a wrong method name or argument is a compile error. Streams
 * to upload go after a method's other arguments.
 *
 * @example
 * const connection = hubConnection(QuoteHub, new HubConnectionBuilder().withUrl('/quotes'));
 * await connection.start();
 * const quote = await connection.invoke('GetQuote', 'ACME');
 */
export function hubConnection<const Hub extends HubOptions, Connection>(
  hub: Hub,
  builder: { withHubProtocol(protocol: HubProtocol): { build(): Connection } },
): TypedHubConnection<Connection, Hub> {
  const connection = builder.withHubProtocol(hubProtocol(hub)).build();
  if (Object.values(hub.server ?? {}).some(({ uploads = [] }) => uploads.length > 1)) {
    const calls = connection as Record<'invoke' | 'send' | 'stream', Call>;
    for (const kind of ['invoke', 'send', 'stream'] as const) {
      const call = calls[kind].bind(connection);
      calls[kind] = (name, ...args) => call(name, ...args.flatMap((arg) => (isStream(arg) ? [arg, SPACER] : [arg])));
    }
  }
  return connection as TypedHubConnection<Connection, Hub>;
}
