import { itHasCodeVersion } from '@byteloom/contract';
import { json } from '../src/index.js';

// The two formats share a runtime entry, and differ only in what stands between rows.
itHasCodeVersion(json);
