// The process that a run starts for each case. It does what its parent asks, and ends with it.
import { probe } from './node/probe.js';
import { planOf } from './plan.js';
import { GROUPS } from './suites/all.js';
import type { Request } from './turns/protocol.js';
import { serve } from './turns/serve.js';

const answer = serve(planOf(GROUPS).cases, probe);

process.on('message', async (request: Request) => process.send!(await answer(request)));
process.on('disconnect', () => process.exit());
process.send!({ value: 'ready' });
