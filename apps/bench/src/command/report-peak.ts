// Loaded before a program, to tell the parent its peak memory through a descriptor of their own.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { peakResident } from '../node/resident.js';

if (isMainThread) process.on('exit', () => writeSync(3, String(peakResident())));
