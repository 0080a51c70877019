import { expect } from 'vitest';

export const SEEDED = { seed: 1, numRuns: 200 };

export const fault = (code, more = {}) => expect.objectContaining({ name: 'ByteloomError', code, ...more });

export const hex = (text) => new Uint8Array(Buffer.from(text.replaceAll(' ', ''), 'hex'));

export function detach(view) {
  structuredClone(view.buffer, { transfer: [view.buffer] });
  return view;
}
