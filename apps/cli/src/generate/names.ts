import { KEYWORDS } from '../print/syntax.js';

/** What generated code and types may mean by a name. The list is fixed, so that the output does not depend on the host. */
const GLOBALS = `Array ArrayBuffer ArrayLike Atomics BigInt Boolean Buffer DataView Date Error Exclude Function Infinity
  Iterable JSON Map Math NaN NonNullable Number Object Omit Parameters Pick Promise RangeError ReadonlyMap Record Reflect
  RegExp ReturnType Set SharedArrayBuffer String Symbol TextDecoder TextEncoder TypeError WeakMap globalThis isFinite isNaN
  parseFloat parseInt exports module require __proto__ __esModule abstract async declare intrinsic namespace of type`;

const TYPED_ARRAY = /^(?:Big)?(?:Int|Uint|Float)\d+(?:Clamped)?Array$/;

/** A name's parts. A dot among type arguments does not end one. */
const partsOf = (name: string) => name.split(/\.(?![^<]*>)/);

/** Any text as an identifier: `Packet<Telemetry>` gives `Packet_Telemetry`. */
export function identifier(text: string): string {
  const words = text.split(/[^\p{L}\p{Nd}\p{Mn}\p{Mc}_$]+|\P{ID_Continue}(?<!\$)/u).filter(Boolean);
  return words.join('_').replace(/^(?![\p{ID_Start}_$])/u, '_');
}

/** A field's or a file's name as that of a type: `flight_status` gives `FlightStatus`. */
export const titled = (text: string): string =>
  text.replace(/(?:^|[\s._-]+)(.)/gu, (_, letter: string) => letter.toUpperCase());

/** The fewest last parts that tell each full name from the others. Of two that end alike, the less nested needs fewer. */
export function shortNames(fullNames: readonly string[]): string[] {
  const depths = new Map<string, number[]>();
  const endings = (parts: string[]) => parts.map((_, count) => parts.slice(-count - 1).join('.'));
  for (const parts of [...new Set(fullNames)].map(partsOf)) {
    for (const end of endings(parts)) (depths.get(end) ?? depths.set(end, []).get(end)!).push(parts.length);
  }
  return fullNames.map((name) => {
    const parts = partsOf(name);
    return endings(parts).find((end) => depths.get(end)!.filter((depth) => depth <= parts.length).length === 1) ?? name;
  });
}

/** What something is called inside a module and outside it. */
export interface Name {
  readonly local: string;
  readonly exported: string | undefined;
}

/** Hands out a module's names. An export keeps its name even if that is `Error` or `class`, and has another inside. */
export class Names {
  readonly #locals: Set<string>;
  readonly #exports = new Set<string>();

  constructor(reserved: Iterable<string>) {
    this.#locals = new Set([...KEYWORDS, ...GLOBALS.split(/\s+/), ...reserved]);
  }

  claim(wanted: string, isExported: boolean): Name {
    const stem = identifier(wanted);
    let name = stem;
    for (let n = 2; isExported && this.#exports.has(name); n++) name = `${stem}${n}`;
    if (isExported) this.#exports.add(name);
    // Names that start with $ are the module's own.
    let local = name.replace(/^\$/, '_$');
    while (this.#locals.has(local) || TYPED_ARRAY.test(local)) local += '_';
    this.#locals.add(local);
    return { local, exported: isExported ? name : undefined };
  }
}
