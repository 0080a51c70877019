/** A primitive as source text. */
export function literalOf(value: string | number | bigint | boolean | null | undefined): string {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'string') return Object.is(value, -0) ? '-0' : String(value);
  return JSON.stringify(value).replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A name as the key in an object literal. Only a computed key makes `__proto__` an own property. */
export const keyOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : literalOf(name));
