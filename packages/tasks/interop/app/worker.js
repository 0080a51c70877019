import { serve } from '@byteloom/tasks/worker';
import * as kernels from './kernels.js';

// A file that takes its time must not miss the pool's first messages.
setTimeout(() => serve(kernels), 20);
