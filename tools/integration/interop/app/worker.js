import { serve } from '@byteloom/tasks/worker';
import { codecs } from './codecs.js';

serve(codecs);
