import { smoke } from './program.ts';

console.log(await smoke(new URL('./kernels.ts', import.meta.url)));
