// What a worker runs. It reads its parts from the file itself, so only results pass between threads.
import { schemaFromJSON } from '@byteloom/core';
import { readUtf8 } from '@byteloom/core/plugin';
import type { TaskContext } from '@byteloom/tasks';
import { builtIn, type Options } from '../built-in.js';
import { workFor, type Job } from './jobs.js';
import { PartFile, type OpenFile, type Part } from './part-file.js';

/** All that a worker needs to know of one pass over a file. It travels as JSON in shared memory. */
export interface Pass {
  readonly file: OpenFile;
  readonly format: string;
  readonly schema: string;
  readonly options: Options;
  readonly job: Job;
}

async function open({ file, format, schema, options, job }: Pass): Promise<PartFile | undefined> {
  const codec = (await builtIn(format).load()).codec(schemaFromJSON(schema), options);
  return PartFile.open(file, codec, await workFor(job, codec.schema));
}

let latest: { id: number; file: ReturnType<typeof open> } | undefined;

function fileFor(id: number, pass: Uint8Array): ReturnType<typeof open> {
  if (latest?.id !== id) latest = { id, file: open(JSON.parse(readUtf8(pass)) as Pass) };
  return latest.file;
}

/** Loads what the pass needs. */
export async function prepare(id: number, pass: Uint8Array): Promise<void> {
  await fileFor(id, pass);
}

export async function readPart(
  this: TaskContext,
  id: number,
  pass: Uint8Array,
  index: number,
): Promise<Part | undefined> {
  const part = (await fileFor(id, pass))?.guess(index);
  if (part?.result instanceof Uint8Array) this.transfer(part.result.buffer);
  return part;
}
