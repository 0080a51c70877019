// The messages of SignalR's hub protocol, in the shapes that @microsoft/signalr gives and takes.

export const INVOCATION = 1;
export const STREAM_ITEM = 2;
export const COMPLETION = 3;
export const STREAM_INVOCATION = 4;
export const CANCEL = 5;
export const PING = 6;
export const CLOSE = 7;
export const ACK = 8;
export const SEQUENCE = 9;

/** What a completion holds. */
export const ERROR_RESULT = 1;
export const NO_RESULT = 2;
export const VALUE_RESULT = 3;

/** A message follows its length, a varint of at most this many bytes. */
export const MAX_PREFIX = 5;
export const MAX_LENGTH = 0x7fffffff;

export type Headers = Record<string, string>;

interface Call {
  readonly headers?: Headers;
  readonly target: string;
  readonly arguments: unknown[];
  readonly streamIds?: string[];
}

interface Reply {
  readonly headers?: Headers;
  readonly invocationId: string;
}

export type Invocation =
  | (Call & { readonly type: 1; readonly invocationId?: string })
  | (Call & { readonly type: 4; readonly invocationId: string });

export type StreamItem = Reply & { readonly type: 2; readonly item?: unknown };

export type Completion = Reply & { readonly type: 3; readonly error?: string; readonly result?: unknown };

export type HubMessage =
  | Invocation
  | StreamItem
  | Completion
  | (Reply & { readonly type: 5 })
  | { readonly type: 6 }
  | { readonly type: 7; readonly error?: string; readonly allowReconnect?: boolean }
  | { readonly type: 8; readonly sequenceId: number }
  | { readonly type: 9; readonly sequenceId: number };

export interface Logger {
  log(level: number, message: string): void;
}

/** Two of the client's log levels. */
export const INFORMATION = 2;
export const ERROR = 4;
