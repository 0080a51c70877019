// A big-endian length starts with zeros, and to a reader of varints each of those is the length of an empty row.
import { ByteloomError } from '../errors.js';
import { PREFIX_SIZES, TRAILER } from './frame-prefix.js';

/** Sparse rows line up with a frame at most one time in four, so this many frames are not chance. */
const CERTAIN = 12;

/** Follows input as frames of one kind, for as long as it could be those. */
class Suspect {
  cleared = false;
  /** The frames with a message, and those without. */
  full = 0;
  empty = 0;
  hasTrailer = false;
  /** The offset in the input of the next byte of a prefix. */
  next = 0;
  /** How much of that prefix has been seen, and its length so far. */
  seen = 0;
  #length = 0;

  constructor(readonly frame: 'grpc' | 'u32be') {}

  /** `base` is where `bytes` lie in the input. */
  follow(bytes: Uint8Array, base: number): void {
    const size = PREFIX_SIZES[this.frame];
    while (!this.cleared && this.full < CERTAIN && this.next < base + bytes.length) {
      const byte = bytes[this.next++ - base]!;
      if (this.seen++ > 0) this.#length = 256 * this.#length + byte;
      // Rows whose first length is not zero are never in doubt.
      else if (byte === TRAILER && this.frame === 'grpc' && this.next > 1) this.hasTrailer = true;
      else this.cleared = byte !== 0;
      if (this.seen < size) continue;
      if (this.#length > 0) this.full++;
      else this.cleared ||= ++this.empty > CERTAIN;
      this.next += this.#length;
      this.seen = this.#length = 0;
    }
  }
}

/**
 * Watches `delimited` input for being gRPC or u32be frames. The bytes are valid either way, so it goes by how many
 * frames line up, and comes to the same answer however the input is cut.
 */
export class MixupCheck {
  readonly #suspects = [new Suspect('grpc'), new Suspect('u32be')];

  /** `warn` gets the doubt that a single frame raises, which is too little to refuse sound rows for. */
  constructor(private readonly warn: (text: string) => void) {}

  /** Whether the input is known to be neither. */
  get cleared(): boolean {
    return this.#suspects.every(({ cleared }) => cleared);
  }

  /** Looks at the input from `base` on. No bytes before those may have been passed over. */
  check(bytes: Uint8Array, base: number, ended: boolean): void {
    for (const suspect of this.#suspects) {
      suspect.follow(bytes, base);
      const { frame, full, empty, hasTrailer, cleared, seen, next } = suspect;
      const isWhole = ended && seen === 0 && next === base + bytes.length;
      if (cleared || !(full >= CERTAIN || (isWhole && full > 0 && (full >= empty || hasTrailer)))) continue;
      const problem = `the input looks like ${frame} frames, whose zero bytes read as empty rows`;
      const advice = `Pass framing: '${frame}', or emptyRows: true if the rows are delimited.`;
      if (full > 1 || hasTrailer) throw new ByteloomError('mismatch', problem, { offset: -base || 0, advice });
      this.warn(`${problem}. ${advice}`);
    }
  }
}
