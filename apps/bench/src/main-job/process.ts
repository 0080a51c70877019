// Does the main job with one library, and prints the answer and its cost: node process.js LIBRARY FILE FORMAT
import { peakResident } from '../node/resident.js';
import { JOBS, type Format, type Library } from './contenders.js';

const [library, path, format] = process.argv.slice(2) as [Library, string, Format];
const answer = await JOBS[library](path, format);
console.log(JSON.stringify({ answer, time: performance.now(), memory: peakResident() }));
