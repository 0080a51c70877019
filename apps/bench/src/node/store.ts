import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Run } from '../results/format.js';
import { parseRun } from '../results/parse.js';
import { BASELINE, LOCAL_RUNS } from './paths.js';

export function readRun(path: string): Run {
  if (path === BASELINE && !existsSync(path)) throw new Error('There is no baseline yet. Run npm run bench:baseline.');
  return parseRun(readFileSync(path), path);
}

/** Oldest first. */
export function localRunPaths(): string[] {
  const names = existsSync(LOCAL_RUNS) ? readdirSync(LOCAL_RUNS).filter((name) => name.endsWith('.json')) : [];
  return names.sort().map((name) => join(LOCAL_RUNS, name));
}

export function writeText(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** One line for each case and comparison, with five digits, so that the baseline's diffs can be read. */
export function saveRun(run: Run, path = join(LOCAL_RUNS, `${run.date.replace(/[:.]/g, '-')}.json`)): string {
  const line = (item: unknown) =>
    JSON.stringify(item, (_, value) => (typeof value === 'number' && value % 1 ? Number(value.toPrecision(5)) : value));
  const block = (value: unknown) =>
    Array.isArray(value) && value.length > 0 ? `[\n${value.map(line).join(',\n')}\n]` : line(value);
  const members = Object.entries(run).map(([key, value]) => `"${key}": ${block(value)}`);
  writeText(path, `{\n${members.join(',\n')}\n}\n`);
  return path;
}
