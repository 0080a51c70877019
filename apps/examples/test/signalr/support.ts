import { loadCSharp } from '@byteloom/csharp/node';
import { expect } from 'vitest';
import { SCENARIOS } from './scenarios.js';

export const SOURCES = ['../../interop/signalr', '../../src/signalr/server'].map(
  (path) => new URL(path, import.meta.url),
);

/** The frames of each scenario and setting. `SAVE_SAMPLES=1 npm run test:interop` renews them. */
export const RECORDING = new URL('recorded.ndjson', import.meta.url);

/** The server's serializer settings, in the order of its addresses. */
export const SETTINGS = ['default', 'standard', 'Lz4BlockArray', 'Lz4Block'];

const fieldsOf = (record) => Object.fromEntries(record.fields.map(({ name, type }) => [name, type]));

function methodOf({ args, uploads, result, item }) {
  return { args: Object.values(fieldsOf(args)), uploads: Object.values(fieldsOf(uploads)), result: item ?? result };
}

/** The probe hub's declaration, as schemas. */
export async function probeHub(setting) {
  const { ProbeHub } = await loadCSharp(SOURCES, { hubs: true, unions: true, contracts: ['contractless'] });
  const sides = Object.entries(fieldsOf(ProbeHub)).map(([side, { fields }]) => [
    side,
    Object.fromEntries(fields.map(({ name, type }) => [name, methodOf(fieldsOf(type))])),
  ]);
  return { ...Object.fromEntries(sides), ...(setting === 'standard' && { enumLayout: 'number' }) };
}

export const namesFor = (setting) =>
  Object.keys(SCENARIOS).filter((name) => setting !== 'standard' || !SCENARIOS[name].plain);

export const expectedOf = (name) => SCENARIOS[name].expected((pattern) => expect.stringMatching(pattern));
