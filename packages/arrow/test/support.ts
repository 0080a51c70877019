import { expect } from 'vitest';
import { arrow } from '../src/index.js';

export const read = (bytes: Uint8Array) => arrow.codec(arrow.infer(bytes)).decodeTable(bytes);

export const fault = (code: string, message = /./) =>
  expect.objectContaining({ name: 'ByteloomError', code, message: expect.stringMatching(message) });
