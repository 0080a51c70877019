export { hubConnection, type TypedHubConnection } from './signalr/connection.js';
export type { HubOptions } from './signalr/methods.js';
export { hubProtocol, type HubProtocol } from './signalr/protocol.js';
