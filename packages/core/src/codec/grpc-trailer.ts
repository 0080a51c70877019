import { ByteloomError, describe } from '../errors.js';

const STATUS_NAMES =
  'OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS PERMISSION_DENIED ' +
  'RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED INTERNAL UNAVAILABLE DATA_LOSS UNAUTHENTICATED';

/** The server's text is percent-encoded, and by the specification is kept as it is where that was done wrongly. */
function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Throws unless the HTTP header lines in gRPC-Web's last frame say that the call succeeded. */
export function checkTrailer(body: Uint8Array, offset: number): void {
  // The copy is for shared memory.
  const lines = new TextDecoder().decode(body.slice()).split('\n');
  const valuesOf = (name: string) =>
    lines.filter((line) => line.toLowerCase().startsWith(name)).map((line) => line.slice(name.length).trim());
  const statuses = valuesOf('grpc-status:');
  if (statuses.length === 0) {
    const advice = 'Check that the input is a whole gRPC-Web response.';
    throw new ByteloomError('malformed', 'the trailer frame has no grpc-status', { offset, advice });
  }
  const failed = statuses.find((status) => status !== '0');
  if (failed === undefined) return;
  const name = /^\d\d?$/.test(failed) && STATUS_NAMES.split(' ')[Number(failed)];
  const message = unescaped(valuesOf('grpc-message:')[0] ?? '');
  const status = name ? `${failed} (${name})` : describe(failed);
  const problem = `the call failed with grpc-status ${status}${message && `: ${JSON.stringify(message.slice(0, 500))}`}`;
  throw new ByteloomError('io', problem, { offset, cause: { status: Number(failed), message } });
}
