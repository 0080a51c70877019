import { serve } from '@byteloom/tasks/worker';

serve({
  double(out, column) {
    for (let i = 0; i < out.length; i++) out[i] = column.values[i] * 2;
  },
  sum: (values) => ({ total: values.reduce((a, b) => a + b), inWorker: 'WorkerGlobalScope' in globalThis }),
});
