// The forms that few schemas use. The model gets them as an argument, and reads one only where a schema needs it,
// so a generated module imports no others. Generated modules name them, so their names must not change.
import { messageSetItems } from '../message-set.js';
import { bclConversion } from './bcl.js';
import { checks } from './checks.js';
import { defaultOf } from './defaults.js';
import { scalarConversion } from './dotnet-scalars.js';
import { unionShape } from './shapes.js';
import { splitRecord } from './split-record.js';
import { googleTime } from './time.js';

export const FORMS = {
  bclConversion,
  checks,
  defaultOf,
  googleTime,
  messageSetItems,
  scalarConversion,
  splitRecord,
  unionShape,
};

/** A generated module has no `checks`. */
export type Forms = Omit<typeof FORMS, 'checks'> & Partial<Pick<typeof FORMS, 'checks'>>;
