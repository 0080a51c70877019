/** The nearest thing to `text` that a .proto accepts as a name. */
export const identifier = (text: string): string => text.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');

/** A name for a type. It starts with a capital, which also keeps it apart from every keyword. */
export function typeIdentifier(text: string): string {
  const last = text.slice(text.lastIndexOf('.') + 1);
  if (/^[A-Z]\w*$/.test(last)) return last;
  const words = last.split(/[^A-Za-z\d]+/);
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^[A-Z]/.test(name) ? name : `Type${name}`;
}

/** protoc refuses names in one scope that would meet in JSON, where case and underscores are lost. */
export const folded = (name: string): string => name.replaceAll('_', '').toLowerCase();

export class Scope {
  readonly #taken = new Set<string>();

  constructor(private readonly keyOf: (name: string) => string = (name) => name) {}

  has(name: string): boolean {
    return this.#taken.has(this.keyOf(name));
  }

  /** The name, with a number after it if it is taken. */
  claim(wanted: string): string {
    let name = wanted;
    for (let suffix = 2; this.has(name); suffix++) name = `${wanted}${suffix}`;
    this.#taken.add(this.keyOf(name));
    return name;
  }
}
