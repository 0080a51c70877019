import {
  ByteloomError,
  checkList,
  checkRecord,
  checkUnion,
  describe,
  getField,
  viewOf,
  within,
} from '@byteloom/core/runtime';
import { inside } from '../layout/place.js';
import type { Member, Shape, StructShape } from '../layout/shape.js';
import type { Leaf } from '../leaves/leaf.js';

type Path = readonly (string | number)[];

/** One leaf's demand on the union's bytes. */
interface Claim {
  readonly leaf: Leaf;
  readonly at: number;
  readonly path: Path;
  /** The value as it reads back. */
  readonly value: unknown;
  /** Its own encoding. A value that cannot be written, such as a full string, may still come about through others. */
  readonly bytes: Uint8Array;
  readonly error?: unknown;
  /** Other bytes would do too. */
  readonly loose: boolean;
}

const meet = (a: Member, b: Member) => a.offset < b.offset + b.shape.size && b.offset < a.offset + a.shape.size;

function claimOf(leaf: Leaf, at: number, path: Path, given: unknown): Claim {
  const bytes = new Uint8Array(leaf.size);
  const view = viewOf(bytes);
  try {
    leaf.write(view, bytes, 0, given);
    const value = leaf.read(view, bytes, 0);
    return { leaf, at, path, value, bytes, loose: !!leaf.isLoose?.(value) };
  } catch (error) {
    return { leaf, at, path, value: given, bytes: new Uint8Array(), loose: true, error };
  }
}

function gather(claims: Claim[], shape: Shape, at: number, path: Path, value: unknown): void {
  if (shape.kind === 'leaf') return void claims.push(claimOf(shape, at, path, value));
  if (shape.kind === 'array') {
    return Array.from(checkList(shape.type, value)).forEach((item, k) =>
      inside(k, () => gather(claims, shape.item, at + k * shape.item.size, [...path, k], item)),
    );
  }
  const row = checkRecord(value);
  const key = shape.tag && checkUnion(shape.type, value);
  if (shape.tag) claims.push(claimOf(shape.tag, at, path, key));
  const given = shape.members.filter(({ name }) => getField(row, name) != null);
  for (const member of shape.members) {
    const { name, offset, overlaps } = member;
    if (member.key !== key) continue;
    if (overlaps && !given.includes(member) && given.some((other) => meet(other, member))) continue;
    inside(name, () => gather(claims, member.shape, at + offset, [...path, name], getField(row, name)));
  }
}

function holds({ leaf, at, value }: Claim, view: DataView, bytes: Uint8Array): boolean {
  try {
    const found = leaf.read(view, bytes, at);
    return found instanceof Date ? value instanceof Date && +found === +value : Object.is(found, value);
  } catch {
    return false;
  }
}

function conflict(broken: Claim, claims: readonly Claim[]): unknown {
  const shares = (other: Claim) =>
    other !== broken && other.at < broken.at + broken.leaf.size && broken.at < other.at + other.leaf.size;
  const rival = claims.findLast(shares);
  const problem = `${describe(broken.value)} contradicts ${rival?.path.join('.')}, which shares its bytes`;
  const advice = 'Give only the member of the union that you mean, or change it in place with view.';
  const error = broken.error ?? new ByteloomError('conflict', problem, { advice });
  return broken.path.reduceRight(within, error);
}

/**
 * Writes a struct whose members overlap. A member may be left out if one that overlaps it is given, and all that are
 * given must agree. Members that fix their bytes are written last, so an integer keeps the payload of a NaN beside it.
 */
export function writeUnion(shape: StructShape, target: Uint8Array, start: number, value: unknown): void {
  const claims: Claim[] = [];
  gather(claims, shape, 0, [], value);
  claims.sort((a, b) => Number(b.loose) - Number(a.loose));
  const bytes = new Uint8Array(shape.size);
  const view = viewOf(bytes);
  let broken: Claim | undefined;

  // Bytes of all ones are both true and a NaN of any size, so the second try meets every such demand that can be met.
  for (const ones of [false, true]) {
    for (const claim of claims) {
      if (ones && claim.loose && (claim.value === true || Number.isNaN(claim.value)) && !claim.error) {
        bytes.fill(0xff, claim.at, claim.at + claim.leaf.size);
      } else bytes.set(claim.bytes, claim.at);
    }
    const failed = claims.filter((claim) => !holds(claim, view, bytes));
    if (failed.length === 0) return target.set(bytes, start);
    broken ??= failed.find(({ error }) => error) ?? failed[0];
  }
  throw conflict(broken!, claims);
}
